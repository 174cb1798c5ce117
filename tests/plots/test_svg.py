from xml.etree import ElementTree

from predprey_tui.plots.figure.figure import Axis, Curve, Figure
from predprey_tui.plots.svg import as_svg

UNIT = Axis(low=0, high=1)


def test_svg_is_a_vector_drawing_whose_text_stays_text():
    label = '<script>&"'
    drawing = ElementTree.fromstring(as_svg(Figure(UNIT, UNIT, (Curve([0, 1], [0, 1], label),))))
    assert label in [element.text for element in drawing.iter()]
    assert "M76.0 420.0L696.0 40.0" in [element.get("d") for element in drawing.iter()]
