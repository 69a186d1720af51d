"""The arithmetic of a run. Nothing here knows of Django, of storage or of the queue."""
