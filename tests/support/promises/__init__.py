"""What a release promises to programs: its API, its commands and its Python names.

Each module has `snapshot()`, which describes the present code, and `losses()`, which says in words what a
released snapshot has that the present code lacks. Growth is no loss.
"""
