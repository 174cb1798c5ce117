"""`predprey check`.

`checker` walks a course and gathers the findings, and `step_check` plays one step.
"""
