"""The lab without a screen: no module here imports Textual.

`state` is what the student has set up, and `picking` changes it from a point in a plot. A screen
wraps the state in a `request`, and `frames` answers with pictures and readouts. `saved` turns
it into text and back, for the `shelf` of labs in the student's progress.
"""
