"""One name on the roster, and how it is let in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from predprey_tui.classroom.records.credentials import name_key
from predprey_tui.classroom.records.listing import Listing

# In place of a PIN's hash: a code opens this name; nothing does until a reset; nothing does, and
# the name only stands for a file that names no owner.
RESET, LOCKED, UNNAMED = "", "imported", "unnamed"


@dataclass(frozen=True)
class Student:
    id: int
    name: str
    pin_hash: str
    listing: Listing | None = None
    """None for one who is on no class list."""

    @property
    def needs_pin(self) -> bool:
        return self.pin_hash == RESET

    @property
    def has_pin(self) -> bool:
        return self.pin_hash not in (RESET, LOCKED, UNNAMED)

    @property
    def is_unnamed(self) -> bool:
        return self.pin_hash == UNNAMED

    @property
    def first_code(self) -> str:
        """The code of their own that opens this name just now, in place of the class code."""
        return self.listing.code if self.listing and self.needs_pin else ""

    @property
    def full_name(self) -> str:
        return (self.listing and self.listing.full_name) or self.name

    @property
    def way_back_in(self) -> str:
        """For the teacher, after a reset."""
        code = f"the code {self.first_code}" if self.first_code else "the class code"
        return f"{self.name} can now join with {code}, and pick a new PIN."

    def listed_as(self, listing: Listing) -> "Student":
        """A name that was locked needs that no more, since only its own code will open it."""
        return replace(self, listing=listing, pin_hash=self.pin_hash if self.has_pin else RESET)


def called(name: str, students: Sequence[Student]) -> list[Student]:
    """Those whom a name could mean. A name on the roster comes first, then a login or address."""
    key = name_key(name)
    return (
        [x for x in students if name_key(x.name) == key]
        or [x for x in students if x.listing and key in x.listing.addresses]
        or [x for x in students if x.listing and key in x.listing.aliases]
    )
