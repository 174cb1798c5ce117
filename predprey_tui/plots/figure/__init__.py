"""A figure as plain data, and the geometry that the terminal and SVG share.

`figure` has the layers, and `window` the limits in which they are seen. `clipping` cuts lines to
that window, `ticks` numbers its axes, `shading` sorts a map into shades, `directions` aims arrows.
"""
