"""What every layer needs, and that knows nothing of populations.

Users' `files` are read (as `toml`, with line numbers), `saving` writes them, and `home` says where.
In a class they are kept to a `student_folder`.
Their `text` is made safe to show, in `errors` too. `work` cancels long jobs; `collector` tunes gc.
A `database` has versions, and `keystrokes` joins escape sequences that come in pieces.
"""
