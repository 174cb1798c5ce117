"""The @ lines of an .ode file. Most options concern XPPAUT's windows, solvers and output."""

import re
from dataclasses import dataclass, field

from predprey_tui.models.xppaut.formulas import plain_number, unsupported
from predprey_tui.support.errors import InputError

_REFUSED = ("fold", "dll_lib", "dll_fun")
# XPPAUT knows a method by its first letter. Discrete iterates a map, as does an unknown letter.
_ODE_METHODS = "emragvbqscky582"


@dataclass
class Options:
    total: tuple[int, str] = (1, "20")
    """Its line and its text."""
    late_start: tuple[int, str] | None = None
    """The same for a t0 other than 0, which matters only to equations that use t."""
    remarks: list[str] = field(default_factory=list)

    def read(self, line: int, statement: str) -> None:
        """XPPAUT takes the words name=value from the second on, even after a #."""
        words = re.findall(r"[^\s,]+", statement)
        if re.search(r"=[-+]?\d+,\d+(?![\w=])", statement.partition("#")[0]):
            raise InputError("A comma separates options. Write decimals with a point.")
        is_total_read = False
        for word in words[1:]:
            name, _, value = word.lower().partition("=")
            if value:
                is_total_read |= name.startswith("total")
                self._set(line, name, value.partition(";")[0].partition("#")[0])
        if re.search(r"(?i)\btotal ?=", statement) and not is_total_read:
            self.remarks.append(
                f"As in XPPAUT, the total on line {line} is ignored: it needs a space or a comma"
                " before it, and none round its =."
            )

    def _set(self, line: int, name: str, value: str) -> None:
        if name.startswith("total"):
            self.total = line, plain_number(name, value)
        elif name == "t0":
            self.late_start = (line, value) if float(plain_number(name, value)) else None
        elif (
            name.startswith(_REFUSED)
            or (name.startswith("meth") and value[:1] not in _ODE_METHODS)
            or (name.startswith("stoch") and value != "0")
            or (name == "dt" and value.startswith("-"))
        ):
            raise unsupported(f"@ {name[:40]}={value[:40]}")
