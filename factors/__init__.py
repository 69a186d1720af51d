"""What a ton costs: factor sets, their terms, and the materials that they cover."""
