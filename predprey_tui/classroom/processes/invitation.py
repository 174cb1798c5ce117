"""A teacher's invitation to a step or to a lab, on its way to the students' processes.

A lab travels whole, since its model may be the teacher's own file or edited equations, and its
data the teacher's too. It is pickled: only the teacher's screen writes invitations, the server
passes them on unread, and nothing that a student sends is ever unpickled.
"""

import base64
import pickle
from dataclasses import replace
from pathlib import Path

from predprey_tui.classroom.processes.link import Message
from predprey_tui.course.format.lesson import Step
from predprey_tui.lab.state import LabState, free_lab
from predprey_tui.models.settings import Settings


def to_step(step: Step) -> Message:
    return {"title": f"“{step.title}”", "step": list(step.key)}


def to_lab(state: LabState, shown: int = 0) -> Message:
    """The view that the teacher has on show comes first. No folder's name goes along."""
    model = replace(state.model, id=Path(state.model.id).name)
    observations = state.observations
    if observations:
        source = Path(observations.source).name
        others = tuple(replace(each, source=source) for each in observations.others)
        observations = replace(observations, source=source, notes=(), others=others)
    views = (*state.views[shown:], *state.views[:shown])
    lab = free_lab(Settings(model, state.settings.changes), observations, views=views)
    pinned = [Settings(model, each.changes) for each in state.pinned if each.model is state.model]
    readouts = state.readouts or lab.readouts
    lab = replace(lab, readouts=readouts, pinned=tuple(pinned), starts=state.starts)
    packed = base64.b64encode(pickle.dumps(lab)).decode()
    return {"title": f"the lab with “{model.title}”", "lab": packed}


def lab_in(invitation: Message) -> LabState:
    lab: LabState = pickle.loads(base64.b64decode(invitation["lab"]))
    return lab
