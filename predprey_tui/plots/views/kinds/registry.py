"""Every kind of view, in the order of the lab's tabs."""

from predprey_tui.plots.views.kinds.state_kinds import CURVES, PHASE, TIME, TRACE_DET
from predprey_tui.plots.views.kinds.sweep_kinds import (
    BIFURCATION,
    MAP,
    PEAKS,
    REGIMES,
    RESPONSE,
    SWEEP,
)

KINDS = {
    kind.name: kind
    for kind in (TIME, PHASE, TRACE_DET, CURVES, SWEEP, BIFURCATION, REGIMES, MAP, RESPONSE, PEAKS)
}
