"""Bringing in the spreadsheet that somebody already has."""
