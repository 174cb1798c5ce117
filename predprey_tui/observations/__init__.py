"""Tables of observed populations, read from files as people save them.

`reader` takes a file through four steps: `formats` finds the table in it, `layout` decides what
each column and row is, `times` puts the times on one axis, and `counts` makes the `series`.
`names` and `numerals` read headings and numbers for all of them. Whatever is ambiguous is asked
through `choices`, and whatever was decided is told in the notes. `builtin` needs none of this.
"""
