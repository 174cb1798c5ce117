"""What one class and one student may use, and what a student is told on reaching it."""

from dataclasses import dataclass

COME_BACK = "Connect again to carry on."


@dataclass(frozen=True)
class Parting:
    """Why a visit ends. For one who had a lab, how their work stands goes before the advice."""

    why: str
    advice: str = ""

    def words(self, about_work: str = "") -> str:
        return " ".join(filter(None, (self.why, about_work, self.advice)))


@dataclass(frozen=True)
class Limits:
    """Times are in seconds."""

    seats: int = 60
    """Students connected at once."""
    arrivals: int = 200
    """Connections that have no seat yet."""
    login_time: float = 300
    idle_time: float = 3600
    columns: int = 300
    rows: int = 100
    megabytes: int = 600
    computing_time: int = 1800
    folder: int = 5_000_000
    """Bytes in a student's folder. With 0 they have none."""
    transfer_time: float = 900

    def window(self, columns: int, rows: int) -> tuple[int, int]:
        """A client that does not know its size sends zeros."""
        return min(columns or 80, self.columns), min(rows or 24, self.rows)

    @property
    def no_seat(self) -> Parting:
        why = f"The class is full: the limit is {self.seats} at once."
        return Parting(why, "Tell your teacher.")

    @property
    def too_many_arrivals(self) -> Parting:
        return Parting(f"More than {self.arrivals} connections are waiting to join.", "Try again.")

    @property
    def login_too_slow(self) -> Parting:
        return Parting(f"Joining may take {duration(self.login_time)} at most.", "Connect again.")

    @property
    def transfer_too_slow(self) -> Parting:
        return Parting(f"A transfer may take {duration(self.transfer_time)}.", "Connect again.")

    @property
    def too_much_sent(self) -> str:
        return f"Your folder holds at most {self.folder / 1e6:g} MB."

    @property
    def idle(self) -> Parting:
        return Parting(f"No key was pressed for {duration(self.idle_time)}.", COME_BACK)

    @property
    def window_too_large(self) -> str:
        return f"In a class, the lab uses at most {self.columns} columns and {self.rows} rows."

    @property
    def out_of_memory(self) -> Parting:
        return Parting(f"The lab reached its limit of {self.megabytes} MB of memory.", COME_BACK)

    @property
    def out_of_computing_time(self) -> Parting:
        used = duration(self.computing_time)
        return Parting(f"The lab reached its limit of {used} of computing.", COME_BACK)


def duration(seconds: float) -> str:
    amount, unit = (seconds / 60, "minute") if seconds >= 60 else (seconds, "second")
    return f"{amount:g} {unit}{'s' * (amount != 1)}"
