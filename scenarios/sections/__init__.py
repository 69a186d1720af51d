"""Each view of a result, written once as sections of `warm.documents`."""
