"""Lesson files, read into plain data.

`library` finds the files of a course, and `reader` turns one into the classes of `lesson`, with
`setup_reader` for the lab, `task_reader` for the task, and `entries` collecting its faults. `prose`
fills in a text, and `step_setup` and `panels` make the lab that a step asks for. `route` orders
the steps for a student.
"""
