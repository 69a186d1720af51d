"""Limits on what one client can ask for."""
