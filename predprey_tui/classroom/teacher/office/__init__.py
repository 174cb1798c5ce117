"""The commands `class` and `report`, on the teacher's screen.

`menu` leads to `class_list`, `homework` and `marking`, which all build on `errand`.
"""
