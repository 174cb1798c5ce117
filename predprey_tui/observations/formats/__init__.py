"""From the bytes of a file to a `table.Table` of text cells.

`delimited` and `workbook` give each `row`. `netlogo` rearranges those of NetLogo's exports, and
`table` finds the header and the body.
"""
