"""Backing up the whole database, and restoring it on either kind."""
