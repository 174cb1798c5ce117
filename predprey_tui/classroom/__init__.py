"""Hosting a class.

`hosting` starts it all, and follows the teacher's `edits` to their lessons. `ssh/` admits students,
`processes/` gives each a lab of their own within `limits`, and `records/` keeps who they are and
how they are doing. `enrolment/` reads class lists, and `homework/` sets and marks work.
`teacher/` is the screen that shows it all, with the `board`. Both kinds of screen use `notice`.
"""
