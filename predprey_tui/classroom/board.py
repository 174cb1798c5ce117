"""What the teacher writes on the board."""

import ipaddress
import socket
import struct
import sys
from contextlib import suppress
from dataclasses import dataclass

from predprey_tui.classroom.records.credentials import PLACEHOLDER

# SIOCGIFADDR, which asks for the IPv4 address of one of this machine's interfaces.
_GET_ADDRESS = 0x8915 if sys.platform == "linux" else 0xC0206921


@dataclass(frozen=True)
class Board:
    command: str
    code: str
    fingerprint: str
    note: str = ""

    @property
    def address(self) -> tuple[str, int]:
        """The host and the port, as the students are told them."""
        *_, port, login = self.command.split()
        return login.partition("@")[2], int(port)

    def lines(self) -> list[str]:
        return [
            f"Join with:    {self.command}",
            f"Class code:   {self.code}",
            f"Fingerprint:  {self.fingerprint}",
            *([self.note] if self.note else []),
        ]


def board_for(host: str, bound: tuple[str, int], code: str, fingerprint: str) -> Board:
    address, note = ipaddress.ip_address(bound[0]), ""
    if address.is_loopback:
        host, note = bound[0], "Only this machine can join. For others, add --host 0.0.0.0."
    elif address.is_unspecified:
        host, *others = [*_own_addresses(), socket.gethostname()]
        note = f"This machine is also {', '.join(others)}." if others else ""
    return Board(f"ssh -p {bound[1]} {PLACEHOLDER}@{host}", code, fingerprint, note)


def _own_addresses() -> list[str]:
    import fcntl

    addresses = []
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as any_socket:
        for _, name in socket.if_nameindex():
            with suppress(OSError):
                answer = fcntl.ioctl(any_socket, _GET_ADDRESS, struct.pack("256s", name.encode()))
                addresses.append(ipaddress.IPv4Address(answer[20:24]))
    return [str(each) for each in addresses if not (each.is_loopback or each.is_link_local)]
