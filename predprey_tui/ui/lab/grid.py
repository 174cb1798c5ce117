"""How many plots fit in an area, and where."""

from itertools import pairwise

from textual.geometry import Region

_LEAST_WIDTH, _LEAST_HEIGHT = 52, 14
_LEAST_HEIGHT_OF_A_PAIR = 6
_MOST_IN_A_GALLERY = 6


def cells(width: int, height: int, most: int, *, pair: bool = False) -> list[Region]:
    """Up to `most` regions. With `pair`, two are squeezed in if at all possible."""
    columns = 2 if width >= 2 * _LEAST_WIDTH else 1
    rows = 2 if height >= 2 * (_LEAST_HEIGHT_OF_A_PAIR if pair else _LEAST_HEIGHT) else 1
    count = min(most, columns * rows, 2 if pair else 4)
    # A cell is twice as tall as it is wide, so two plots stack unless that makes them ribbons.
    side_by_side = count == 2 and columns == 2 and (rows == 1 or width > 4 * height)
    if count <= 1 or side_by_side:
        return _row(Region(0, 0, width, height), count)
    upper, lower = Region(0, 0, width, height).split_horizontal(height // 2)
    return _row(upper, count // 2) + _row(lower, count - count // 2)


def neighbours(width: int, height: int) -> list[Region]:
    """For a plot and a smaller one that goes with it, however little room there is."""
    whole = Region(0, 0, width, height)
    if width < 3 * height:
        return list(whole.split_horizontal(height * 3 // 5))
    left, right = whole.split_vertical(width * 3 // 5)
    return [left.shrink((0, 1, 0, 0)), right]


def gallery(width: int, height: int, count: int) -> list[Region]:
    """A region for each of up to six plots, however small."""
    count = min(count, _MOST_IN_A_GALLERY)
    columns = 1 + (count > 3 or width > 4 * height)
    rows = -(-count // columns)
    tops = [height * row // rows for row in range(rows + 1)]
    bands = [Region(0, top, width, bottom - top) for top, bottom in pairwise(tops)]
    return [region for band in bands for region in _row(band, columns)][:count]


def _row(region: Region, count: int) -> list[Region]:
    if count < 2:
        return [region][:count]
    left, right = region.split_vertical(region.width // 2)
    return [left.shrink((0, 1, 0, 0)), right.shrink((0, 0, 0, 1))]
