"""The processes behind `warm serve` and `warm worker`."""
