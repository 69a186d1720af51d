"""Terms to arrays. Nothing here knows of Django or of storage."""
