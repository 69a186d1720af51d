"""Results laid out for reading, on pages and in files, and links that share them."""
