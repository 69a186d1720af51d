"""Answers written out for reading: the finding in words, a chart, and the worked steps."""
