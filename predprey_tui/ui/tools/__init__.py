"""Boxes that act on a lab. Each module has `open_tool(workspace)`.

They hand out texts by `saving`, and in a class they take files from the student's `folder`.
"""
