"""Problems on models never seen before, each a pure function of a seed and the templates.

`templates` reads the parts, structures and wording. `casting` gives a structure its letters, and
`drawing` its numbers, which makes a `specimen`; all of its sums are done in `exact/`. With a
`composer`, each of `questions/` asks one thing about it as an ordinary lesson step, and `problems`
chains them. `sheet` prints problems, and `variants` gives a student their own variant of a lesson's
step, by way of `exercises` if its whole model is drawn.
"""
