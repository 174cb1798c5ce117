"""What the class's screen is showing. It outlasts the teacher's walks through the lessons."""

from collections.abc import Sequence

from predprey_tui.classroom.board import Board
from predprey_tui.classroom.records.overview import Overview, Standing
from predprey_tui.course.format.lesson import Step


class ClassView:
    def __init__(self, board: Board, overview: Overview) -> None:
        self.board, self.overview = board, overview
        self.standings: list[Standing] = []
        """The stuck, then the others who are connected, then the rest."""
        self.question: Step | None = None
        self.following = True
        """Whether the question is the one that most of the class is on."""
        self.projecting = False
        self._marked: Step | None = None
        self._awaited: Step | None = None
        self._selected_id = 0

    @property
    def connected(self) -> list[Standing]:
        return [each for each in self.standings if each.presence]

    @property
    def index(self) -> int:
        ids = [each.student.id for each in self.standings]
        return ids.index(self._selected_id) if self._selected_id in ids else 0

    @property
    def selected(self) -> Standing | None:
        return self.standings[self.index] if self.standings else None

    @property
    def shows_right_answer(self) -> bool:
        """The class sees it only when the teacher asks, and then for that question alone."""
        return not self.projecting or self._marked is self.question

    def update(self, standings: Sequence[Standing]) -> None:
        self.standings = sorted(standings, key=lambda each: (not each.stuck, not each.presence))
        current = self.overview.current_task(standings)
        if current and current is self._awaited:
            self.following, self._awaited = True, None
        if self.following:
            self.question = current or self.question

    def select(self, index: int) -> None:
        if self.standings:
            index = min(max(index, 0), len(self.standings) - 1)
            self._selected_id = self.standings[index].student.id

    def hold(self, question: Step, *, until_reached: bool = False) -> None:
        self.question, self.following = question, False
        self._awaited = question if until_reached else None

    def turn(self, by: int) -> None:
        if tasks := self.overview.tasks:
            index = tasks.index(self.question) + by if self.question else 0
            self.hold(tasks[min(max(index, 0), len(tasks) - 1)])

    def follow(self) -> None:
        self.following = True
        self.update(self.standings)

    def toggle_right_answer(self) -> None:
        self._marked = None if self._marked is self.question else self.question
        if self.question:
            self.hold(self.question)
