"""Words, tables and charts: one model, which pages, PDFs and workbooks each draw."""
