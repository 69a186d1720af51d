"""Tons times factors. Nothing here knows of Django or of storage."""
