"""What the same tons emit, for an inventory: Scope 3, a community's, and landfill methane by year."""
