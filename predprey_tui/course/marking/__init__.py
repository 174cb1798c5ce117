"""Judging what a student does in a step.

A screen talks only to `attempt`. That passes typed answers to `answers`, which compares them at
the points of a `question` and words a miss with `remarks`. Break-it steps go to `repairs`, where
`circularity` refuses an assumed conclusion. Both draw their points with `sampling`.
"""
