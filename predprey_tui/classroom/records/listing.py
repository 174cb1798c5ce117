"""What a class list says of one student."""

import json
from dataclasses import asdict, dataclass, fields

from predprey_tui.classroom.records.credentials import name_key

IDENTIFIERS = ("canvas_id", "number", "login", "email")
"""The fields that no two students share."""


@dataclass(frozen=True)
class Listing:
    """Any field may be empty. `number` is Canvas's SIS User ID, or Moodle's ID number."""

    full_name: str = ""
    login: str = ""
    email: str = ""
    number: str = ""
    canvas_id: str = ""
    section: str = ""
    code: str = ""
    """Their own first password, which works only while they have no PIN."""

    @property
    def natural_name(self) -> str:
        """Canvas's "Lovelace, Ada" as "Ada Lovelace"."""
        family, _, given = self.full_name.partition(",")
        return f"{given} {family}".strip()

    @property
    def addresses(self) -> set[str]:
        """Keys of the names that are surely theirs."""
        return {name_key(each) for each in (self.login, self.email) if each}

    @property
    def aliases(self) -> set[str]:
        """Keys of the names that would be taken for theirs. A classmate may share one."""
        names = (self.full_name, self.natural_name, *(x.partition("@")[0] for x in self.addresses))
        return self.addresses | {name_key(each) for each in names if each}


def listing_text(listing: Listing | None) -> str:
    return json.dumps(asdict(listing)) if listing else ""


def listing_from(text: str) -> Listing | None:
    """None for a student who is on no list. Raises ValueError if the text is damaged."""
    if not text:
        return None
    values = json.loads(text)
    names = {field.name for field in fields(Listing)}
    if not isinstance(values, dict) or values.keys() != names:
        raise ValueError("not a listing")
    return Listing(**{name: str(value) for name, value in values.items()})
