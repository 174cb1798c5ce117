from predprey_tui.course.progress.records import Record


class Unsaved:
    """Stands for Progress where hundreds of answers are marked and no record is looked at."""

    def record(self, key):
        return Record()

    def note_answer(self, key, answer, *, right):
        pass

    def note_entries(self, key, entries):
        pass
