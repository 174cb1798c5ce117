"""Judging what a student does in a step.

A screen talks only to `attempt`. Whatever is typed is first read by `typed`. Answers then go to
`answers`, which compares them at the points of a `question`, words a miss with `remarks`, and asks
`unfinished` whether they are right so far. Break-it steps go to `repairs`, which tries an
assumption on `cases` as far as the knobs `reach`, once `circularity` has passed it. Both draw
their points with `sampling`. `fields`, `equations`, `sketchpad` and `sketches` serve the tasks of
those names, and `step_numbers` gives the numbers in a step's texts. `slips` knows the classic
mistakes of an analysis, and `follow_through` marks from the student's own earlier answers.
"""
