"""Lesson files, read into plain data.

`library` finds the files of a course, and `reader` turns one into the classes of `lesson`, with
`entries` collecting its faults. `prose` fills in a text, and `step_setup` and `panels` make the
lab that a step asks for.
"""
