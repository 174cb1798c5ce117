"""Every kind of view, in the order of the lab's tabs."""

from predprey_tui.plots.views.basic_kinds import CURVES, PHASE, TIME, TRACE_DET

KINDS = {
    kind.name: kind
    for kind in (
        TIME,
        PHASE,
        TRACE_DET,
        CURVES,
    )
}
