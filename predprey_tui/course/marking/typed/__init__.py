"""Answers and repairs as people type them, read in front of the parser. Nothing here solves.

`answer_text` and `repair_text` take off what surrounds the mathematics: a label, "about", a unit.
`units` reads a unit, and `asked_unit` works out which one a question wants. `formula` turns what
is left into trees, one for each fair reading, by way of `spelling` for characters and numbers,
`symbols` for names and `grouping` for brackets left out. `echo` shows a reading to the student.
"""
