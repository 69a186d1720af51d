"""Landfill methane year by year, under the settings of WARM or in a landfill that the user describes."""
