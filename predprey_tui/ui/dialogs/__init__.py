"""Boxes over the screen. `dialog` is the frame that the others fill."""
