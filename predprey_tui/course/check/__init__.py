"""`predprey check`.

`checker` walks a course and gathers the findings, and `step_check` plays one step. Two of its
warnings have files of their own: `hidden_slips` for answers, and `praise` for explore steps.
"""
