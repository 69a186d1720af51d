"""From a grid to its weights: tables, columns, rows and units, each judged on evidence."""
