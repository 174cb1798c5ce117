"""One function for each kind of step. Each takes a Composer, and gives a Question, or None if the
model has no such thing to ask. Their words are in lessons/practice/skills.toml.

`words` goes between stories and terms, `plane` maps the nullclines and the flow, `equilibria`
finds those, and `linear` their stability. `thresholds` varies a parameter, `matching` and `faults`
read plots, and `rescaling` removes units.
"""
