"""Putting a class list on the roster.

`sheet` splits a file into cells, `columns` tells what each column holds, and `class_list` makes a
listing of each row. `matching` finds each listed student on the roster or adds them, and `slips`
lays out the list and the first-time codes.
"""
