"""The `screen` shows the steps that a `way` leads it through. The `pane` holds one step's text and
marking, and each kind of task, in `tasks`, `filling`, `sketching` or `breaking`, adds its rows and
keys. `margin` and `marks` show progress.
"""
