"""Homework and its marks.

An `assignment` is a list of items with a date from `deadlines`, and the `book` stores them with
extensions and the teacher's feedback. `problems` gives each student their own practice problems.
`results` marks one student's work, `grade_book` lays out the class's, and `questions` tells what
went worst. `office` is all that a teacher does with homework, and `desk` all that a student does:
the commands and the screens only call those.
"""
