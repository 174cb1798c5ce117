"""Boxes that act on a lab. Each module has `open_tool(workspace)`."""
