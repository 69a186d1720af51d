"""From names to materials and pathways."""
