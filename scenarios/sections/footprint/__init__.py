"""The figures for an emissions inventory, and landfill methane over the years."""
