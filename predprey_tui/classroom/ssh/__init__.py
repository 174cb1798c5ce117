"""The way in.

`server` listens, with its `host_key`. Each connection is a `login`, slowed by `guesses`, and then
a `session`, which may start with `pin_prompt`. The `room` is what all sessions share.
"""
