"""Results laid out for reading: tables and charts."""
