"""What the teacher writes on the board, and the host key whose fingerprint is part of it."""

import ipaddress
import os
import socket
import struct
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import asyncssh

from predprey_tui.support.errors import InputError

# SIOCGIFADDR, which asks for the IPv4 address of one of this machine's interfaces.
_GET_ADDRESS = 0x8915 if sys.platform == "linux" else 0xC0206921


@dataclass(frozen=True)
class Board:
    command: str
    code: str
    fingerprint: str
    note: str = ""

    def lines(self) -> list[str]:
        return [
            f"Join with:    {self.command}",
            f"Class code:   {self.code}",
            f"Fingerprint:  {self.fingerprint}",
            *([self.note] if self.note else []),
        ]


def board_for(host: str, bound: tuple[str, int], code: str, key: asyncssh.SSHKey) -> Board:
    address, note = ipaddress.ip_address(bound[0]), ""
    if address.is_loopback:
        host, note = bound[0], "Only this machine can join. For others, add --host 0.0.0.0."
    elif address.is_unspecified:
        host, *others = [*_own_addresses(), socket.gethostname()]
        note = f"This machine is also {', '.join(others)}." if others else ""
    return Board(f"ssh -p {bound[1]} NAME@{host}", code, key.get_fingerprint(), note)


def host_key(folder: Path) -> asyncssh.SSHKey:
    """Made once: with a new key, every student's ssh would refuse to connect."""
    path = folder / "host_key"
    try:
        if not path.exists():
            key = asyncssh.generate_private_key("ssh-ed25519")
            with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
                file.write(key.export_private_key())
                file.flush()
                os.fsync(file.fileno())
            Path(file.name).rename(path)
        return asyncssh.read_private_key(path)
    except OSError as error:
        raise InputError(f"{path} cannot be used ({error.strerror}). Check its owner.") from None
    except asyncssh.KeyImportError:
        mend = "Restore it, or delete it: students' ssh will then warn of a changed key."
        raise InputError(f"{path} is damaged. {mend}") from None


def _own_addresses() -> list[str]:
    import fcntl

    addresses = []
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as any_socket:
        for _, name in socket.if_nameindex():
            with suppress(OSError):
                answer = fcntl.ioctl(any_socket, _GET_ADDRESS, struct.pack("256s", name.encode()))
                addresses.append(ipaddress.IPv4Address(answer[20:24]))
    return [str(each) for each in addresses if not (each.is_loopback or each.is_link_local)]
