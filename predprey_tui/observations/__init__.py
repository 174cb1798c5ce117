"""Tables of observed populations, read from files as people save them.

`reader` gives a `series`, from a file or from `builtin`. `delimited` or `workbook` splits the file
into cells, `table` finds the header, and `columns` tells by their `names` what each holds, or asks
for `choices`. `numerals` and `dates` read the cells.
"""
