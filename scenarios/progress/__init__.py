"""Scenarios' headline figures, and their progress year on year against a target."""
