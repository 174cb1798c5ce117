"""The sections in their order. A child process calls this."""

from collections.abc import Collection, Iterator

from predprey_tui.models.settings import Settings
from predprey_tui.symbolic.derivation.derivation import Derivation
from predprey_tui.symbolic.sections.cycling import cycling_sections
from predprey_tui.symbolic.sections.equilibria import equilibrium_sections
from predprey_tui.symbolic.sections.invasion import invasion_sections
from predprey_tui.symbolic.sections.jacobian import jacobian_sections
from predprey_tui.symbolic.sections.model import model_sections
from predprey_tui.symbolic.sections.nullclines import nullcline_sections
from predprey_tui.symbolic.sections.stability import stability_sections
from predprey_tui.symbolic.working import Section, Topic

_WRITERS = {
    Topic.MODEL: model_sections,
    Topic.NULLCLINES: nullcline_sections,
    Topic.EQUILIBRIA: equilibrium_sections,
    Topic.JACOBIAN: jacobian_sections,
    Topic.STABILITY: stability_sections,
    Topic.INVASION: invasion_sections,
    Topic.CYCLING: cycling_sections,
}


def sections(settings: Settings, topics: Collection[Topic], seconds: float) -> Iterator[Section]:
    work = Derivation(settings, seconds)
    for topic, write in _WRITERS.items():
        if topic in topics and (topic is Topic.MODEL or not work.obstacle):
            yield from write(work)
