"""Compositions: finding them, making an organisation's own, and their pages and routes."""
