"""`predprey check`.

`checker` walks a course and gathers the findings, and `step_check` sets up one step. It builds
on `task_check`, which plays the task, and that on `probe`, which computes and notes faults. Two
warnings have files of their own: `hidden_slips` for answers, and `praise` for explore steps.
`variant_check` tries what is drawn in many variants, and `keys` puts practice keys to the engine.
"""
