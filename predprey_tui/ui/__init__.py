"""The Textual app. Each folder imports only those before it.

`base` has the look, the keys and the workers. `widgets` and `dialogs` know nothing of the lab.
`lab` is the workspace of knobs and plots, and `tools` are the boxes that act on it. `lesson` and
`screens` are what the student moves between, and `app` does the moving.
"""
