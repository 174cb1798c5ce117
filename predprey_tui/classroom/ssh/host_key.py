"""The key by which students' clients know this server."""

import os
import tempfile
from pathlib import Path

import asyncssh

from predprey_tui.support.errors import InputError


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
