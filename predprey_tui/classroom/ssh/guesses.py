"""Slowing wrong passwords. Nobody is ever locked out: the right one only has to wait its turn."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

FIRST_DELAY = 0.5
LONGEST_DELAY = 8.0
LONGEST_ADDRESS_DELAY = 2.0
_DELAY_PER_WRONG_CODE = 0.05
_FORGOTTEN_AFTER = 900.0


@dataclass
class _Misses:
    count: int = 0
    until: float = 0.0
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)


class GuessThrottle:
    """Guesses at one name take turns, so more connections or hanging up early gain nothing.

    The class code can be guessed under ever new names, so wrong codes also slow first visits
    from their address. Those waits run side by side, since a whole class may share the address.
    """

    def __init__(self, sleep: Callable[[float], Awaitable[object]] = asyncio.sleep) -> None:
        self._sleep = sleep
        self._misses: dict[tuple[str, str], _Misses] = {}

    async def at_name(self, name: str, is_right: Callable[[], Awaitable[bool]]) -> bool:
        misses = self._of("name", name)
        async with misses.turn:
            await self._sit_out(misses)
            if await is_right():
                misses.count = 0
                return True
            delay = min(FIRST_DELAY * 2 ** min(misses.count, 16), LONGEST_DELAY)
            misses.count += 1
            misses.until = time.monotonic() + delay
        await self._sit_out(misses)
        return False

    async def at_code(self, address: str, right: bool) -> bool:
        misses = self._of("address", address)
        delay = min(misses.count * _DELAY_PER_WRONG_CODE, LONGEST_ADDRESS_DELAY)
        if not right:
            misses.count += 1
            misses.until = time.monotonic()
        await self._sleep(delay)
        return right

    def forget_old(self) -> None:
        long_ago = time.monotonic() - _FORGOTTEN_AFTER
        self._misses = {
            key: misses
            for key, misses in self._misses.items()
            if misses.until > long_ago or misses.turn.locked()
        }

    def _of(self, kind: str, which: str) -> _Misses:
        return self._misses.setdefault((kind, which), _Misses())

    async def _sit_out(self, misses: _Misses) -> None:
        await self._sleep(max(0.0, misses.until - time.monotonic()))
