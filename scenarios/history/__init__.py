"""Earlier versions of a scenario, and deleted scenarios."""
