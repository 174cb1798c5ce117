"""The time of day at the end of a cell: 14:30, 2:30 PM, 2pm, 14h30, noon."""

import re

_HALF = r"(?P<half>[ap])\.? ?m\.?"
_ZONE = r" ?(?:z|utc|gmt|h|hrs?|uhr)?(?: ?(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)?"
_FORMS = [
    re.compile(rf"(?:^|(?<=\d)t|[ ,_]+(?:at )?){form}$")
    for form in (
        rf"(?P<h>\d{{1,4}}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))? ?(?:{_HALF})?{_ZONE}",
        rf"(?P<h>1[0-2]|0?[1-9])(?:\.(?P<m>[0-5]\d))? ?{_HALF}",
        r"(?P<h>\d\d?)h(?P<m>[0-5]\d)",
    )
]
_NAMED = re.compile(r"(?:12(?::00)? ?)?(?:(noon|midday)|midnight)$")


def split_clock(text: str) -> tuple[str, float | None]:
    """What stands before the clock time in lower-case text, and the hours since midnight."""
    text = _NAMED.sub(lambda named: "12:00" if named[1] else "0:00", text)
    if not (match := next(filter(None, (form.search(text) for form in _FORMS)), None)):
        return text, None
    part = match.groupdict("")
    hours = int(part["h"])
    if part.get("half"):
        hours = hours % 12 + 12 * (part["half"] == "p")
    minutes = int(part["m"] or 0) + float(part.get("s", "").replace(",", ".") or 0) / 60
    if zone := part.get("zone"):
        minutes -= 60 * int(zone) + int(zone[0] + (part["zone_minutes"] or "0"))
    return text[: match.start()], hours + minutes / 60


def lowered(cell: str) -> str:
    return " ".join(cell.lower().split())


def is_clock(cell: str) -> bool:
    before, hours = split_clock(lowered(cell))
    return hours is not None and not before


def without_colon(cell: str) -> str | None:
    """0830 or 830 as 08:30."""
    match = re.fullmatch(r"([01]\d|2[0-4])([0-5]\d)", cell.zfill(4))
    return match and f"{match[1]}:{match[2]}"
