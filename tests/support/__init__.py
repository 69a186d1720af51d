"""Real parts for tests: the running product, PostgreSQL, Redis and Chromium."""
