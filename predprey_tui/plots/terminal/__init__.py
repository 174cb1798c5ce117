"""Draws a figure in characters.

`render` lays out the axes and the `key` on a `canvas`. Inside the frame, `layers` paints each line
with `strokes`, which hands the unbroken ones to plotext in `raster`, and `labels` writes in the
room that is left. `export` adds the title and description, for printing.
"""
