"""What a student has done.

`records` has the plain values and how they merge. `progress` is the live copy, which saves each
change to the SQLite file of `store`. `transfer` carries it as JSON, and `log` gives the
attempts from which marks are worked out.
"""
