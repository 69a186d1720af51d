"""The page on which scenarios are typed in and edited."""
