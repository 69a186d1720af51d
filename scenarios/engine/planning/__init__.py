"""The best plan for a baseline, as a linear program."""
