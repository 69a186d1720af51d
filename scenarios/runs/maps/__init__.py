"""A run on a map of the states and counties, drawn on the server."""
