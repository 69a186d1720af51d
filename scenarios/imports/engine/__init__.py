"""Reading a file of tons: its sheets, tables, columns, rows and names. No Django."""
