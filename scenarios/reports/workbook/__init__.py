"""A report as an Excel workbook whose results are formulas."""
