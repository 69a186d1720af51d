"""The pages under /runs/."""
