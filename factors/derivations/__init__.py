"""The methods as a product: stored coefficients, pages, saved calculations and organisations' own sets."""
