"""The `screen` moves through the steps. The `pane` holds one step's text and marking, and each
kind of task, in `tasks` or `breaking`, adds its rows and keys. `margin` and `marks` show progress.
"""
