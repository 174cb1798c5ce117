"""Which skill comes next in mixed practice."""

from collections.abc import Collection, Mapping

from predprey_tui.course.mastery.standing import Level, Standing

IN_ROTATION = 3
"""So many skills take turns, since mixed practice is remembered better than a block of one."""


def next_skill(standings: Mapping[str, Standing], taught: Collection[str]) -> str:
    """`standings` are in teaching order. A new skill that has been taught comes in first."""

    def having(*levels: Level) -> list[str]:
        return [skill for skill, standing in standings.items() if standing.level in levels]

    def rested_longest(skill: str) -> float:
        return standings[skill].last_tried

    rotation = having(Level.DUE, Level.SHAKY, Level.LEARNING)
    new = sorted(having(Level.NEW), key=lambda skill: skill not in taught)
    rotation += new[: max(IN_ROTATION - len(rotation), 0)]
    latest = max(standings, key=rested_longest)
    others = [skill for skill in rotation if skill != latest or skill in new]
    return min(others or standings, key=rested_longest)
