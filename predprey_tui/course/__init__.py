"""Lessons, and what a student does with them.

`progress/` stores what was done. `format/` reads lessons from files, `marking/` judges one visit
to a step and records it, and `check/` plays every step with its stored solution. `practice/`
makes problems and variants from templates, and `mastery/` says which skill to practise next.
"""
