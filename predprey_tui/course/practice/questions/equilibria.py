"""Counting the equilibria, and finding them."""

from predprey_tui.course.format.lesson import Answer
from predprey_tui.course.format.task_reader import MOST_FIELDS
from predprey_tui.course.practice.composer import Composer, Question, Unsuitable, plain
from predprey_tui.course.practice.exact.writing import assignments, coordinates, listed
from predprey_tui.course.practice.questions.plane import factored
from predprey_tui.course.practice.specimen import Face
from predprey_tui.expressions import symbol


def count(composer: Composer) -> Question:
    points = composer.specimen.equilibria
    is_whole = all(face.is_defined for face in composer.specimen.faces)
    task = Answer(str(len(points)), asks="n_equilibria" * is_whole, label="how many", tolerance=0)
    # As fields, so that the plots stay covered.
    fields = composer.fields((composer.labelled(task.label, task),))
    view = composer.phase(
        trajectory=False, equilibria=False, nullclines=composer.follows("nullclines"), arrows=False
    )
    setup = composer.setup(*[view] * (len(composer.specimen.states) == 2))
    return composer.question(fields, setup, count=str(len(points)), **_slots(composer))


def equilibria(composer: Composer) -> Question:
    specimen = composer.specimen
    points = specimen.equilibria
    if len(points) * len(specimen.states) > MOST_FIELDS:
        raise Unsuitable
    fields = tuple(
        composer.number(symbol(state), x, name=f"{state}_rest" * (point == specimen.focus))
        for point in points
        for state, x in point.items()
    )
    return composer.question(
        composer.fields(fields, len(specimen.states), any_order=True),
        composer.setup(),
        {"answer": [plain(point) for point in points]},
        **_slots(composer),
    )


def _slots(composer: Composer) -> dict[str, str]:
    specimen = composer.specimen
    gaps = [face.absent for face in specimen.faces if not face.is_defined]
    where = listed(f"{symbol(state)} = 0" for state in gaps[-1]) if gaps else ""
    lines = [_line(composer, face) for face in specimen.faces if face.is_defined]
    return {
        "gap": composer.say("gap", where=where) * bool(gaps),
        "factored": factored(specimen),
        "method": composer.say(f"method-{min(len(specimen.states), 2)}"),
        "working": "\n".join(f"- {line}" for line in lines),
        "last": lines[-1],
        "points": listed(map(coordinates, specimen.equilibria)),
        "names": _names(composer),
    }


def _names(composer: Composer) -> str:
    names = ", ".join(map(symbol, composer.specimen.states))
    return f"({names})" if len(composer.specimen.states) > 1 else names


def _line(composer: Composer, face: Face) -> str:
    specimen = composer.specimen
    zeros = listed(f"{symbol(state)} = 0" for state in face.absent) if face.absent else ""
    case = (
        composer.say("with", zeros=zeros) if zeros else composer.say(f"all-{len(specimen.states)}")
    )
    show = coordinates if len(specimen.states) > 1 else assignments
    if not face.points:
        return composer.say("none", case=case, working=composer.working(face.moves))
    if not face.moves:
        return composer.say("empty", case=case)
    points = listed(map(show, face.points))
    phrase = "found" if len(specimen.states) > 1 else "alone"
    return composer.say(phrase, case=case, working=composer.working(face.moves), points=points)
