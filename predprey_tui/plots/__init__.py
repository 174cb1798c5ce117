"""From a study to a picture, in three stages.

`views/` decides what to show and gives a figure, which `figure/` defines as plain data. Then
`terminal/` draws it in characters, `svg` as an image and `tables` as CSV. A figure names only the
role of each colour: `palette` chooses the colour, for the terminal that `look` describes.
"""
