"""One module a publication. Nothing here knows of Django or of storage."""
