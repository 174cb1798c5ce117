"""What is known about a class.

The `roster` keeps the students, under the rules of `credentials`. Their progress is read into a
live `overview`, which the `journal` narrates, and into a `report` for the grade book.
"""
