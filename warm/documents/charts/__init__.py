"""Charts as SVG, drawn on the server.

Horizontal positions are percentages and everything else is in pixels, so that one drawing fills any
width with text of the same size, and needs neither script nor style sheet.
"""
