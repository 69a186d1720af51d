"""Users, the organisations that own their work, and API tokens."""
