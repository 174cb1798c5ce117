"""What is known about a class.

The `roster` keeps each `student` and their `listing`, under the rules of `credentials`, and labels
their `student_files`. Their progress is read into a live `overview`, which the `journal` narrates,
and into a `report`, which `tables` lays out. `imports` adds work from elsewhere. Work that cannot
be saved waits in the `backlog`.
"""
