"""The way in.

`server` listens, with its `host_key`. Each connection is a `login`, slowed by `guesses`, and then
one `channel`: a `session`, which may start with `pin_prompt`, or a `transfer` of files. The `room`
is what all sessions share.
"""
