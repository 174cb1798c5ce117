"""Slowing wrong passwords. Nobody is ever locked out: the right one only has to wait its turn."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

FIRST_DELAY = 0.5
LONGEST_DELAY = 8.0
LONGEST_ADDRESS_DELAY = 2.0
# Whatever bounds the right password's wait also lets the wrong ones beside it be tried. With the
# 200 connections that may wait, this keeps guessing to about one a second.
LONGEST_WAIT = 240.0
_DELAY_PER_WRONG_CODE = 0.05
_FORGOTTEN_AFTER = 900.0


@dataclass
class _Misses:
    count: int = 0
    until: float = 0.0
    checking: bool = False
    waiting: dict[str, list[object]] = field(default_factory=dict)
    """Each address's guesses, oldest first. The first address is the next to have a turn."""
    changed: asyncio.Event = field(default_factory=asyncio.Event)

    def announce(self) -> None:
        self.changed.set()
        self.changed = asyncio.Event()


class GuessThrottle:
    """Guesses at one name take turns, so more connections or hanging up early gain little.

    The turns go round the addresses, and each address's newest guess goes first. So no queue of
    wrong guesses holds up one that comes later or from elsewhere. One that newer guesses keep
    overtaking is checked out of turn, after LONGEST_WAIT.

    The class code can be guessed under ever new names, so wrong codes also slow first visits
    from their address. Those waits run side by side, since a whole class may share the address.
    """

    def __init__(self, sleep: Callable[[float], Awaitable[object]] = asyncio.sleep) -> None:
        self._sleep = sleep
        self._misses: dict[tuple[str, str], _Misses] = {}

    async def at_name(
        self, name: str, is_right: Callable[[], Awaitable[bool]], address: str = ""
    ) -> bool:
        misses = self._of("name", name)
        if not await self._gets_turn(misses, address):
            return await is_right()
        try:
            if await is_right():
                misses.count = 0
                return True
            delay = min(FIRST_DELAY * 2 ** min(misses.count, 16), LONGEST_DELAY)
            misses.count += 1
            misses.until = time.monotonic() + delay
        finally:
            misses.checking = False
            misses.announce()
        await self._sleep(delay)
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
            if misses.until > long_ago or misses.checking or misses.waiting
        }

    def _of(self, kind: str, which: str) -> _Misses:
        return self._misses.setdefault((kind, which), _Misses())

    async def _gets_turn(self, misses: _Misses, address: str) -> bool:
        """False once it has waited too long for one."""
        guess, deadline = object(), time.monotonic() + LONGEST_WAIT
        own = misses.waiting.setdefault(address, [])
        own.append(guess)
        try:
            while (now := time.monotonic()) < deadline:
                if now < misses.until:
                    await self._sleep(min(misses.until, deadline) - now)
                elif misses.checking or next(iter(misses.waiting.values()))[-1] is not guess:
                    await misses.changed.wait()
                else:
                    misses.checking = True
                    misses.waiting[address] = misses.waiting.pop(address)
                    return True
            return False
        finally:
            own.remove(guess)
            if not own:
                del misses.waiting[address]
            misses.announce()
