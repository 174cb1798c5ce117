"""The key by which students' clients know this server."""

import tempfile
from pathlib import Path

import asyncssh

from predprey_tui.support.errors import InputError
from predprey_tui.support.saving import write_text


def host_key(folder: Path) -> asyncssh.SSHKey:
    """Made once: with a new key, every student's ssh would refuse to connect."""
    path = folder / "host_key"
    try:
        if not path.exists():
            key = asyncssh.generate_private_key("ssh-ed25519")
            with tempfile.TemporaryDirectory(dir=folder) as drafts:
                draft = Path(drafts) / path.name
                write_text(draft, key.export_private_key().decode(), overwrite=False)
                draft.chmod(0o600)
                draft.rename(path)
        return asyncssh.read_private_key(path)
    except OSError as error:
        mend = "Check its owner, and the room on its disk."
        raise InputError(f"{path} cannot be used ({error.strerror}). {mend}") from None
    except asyncssh.KeyImportError:
        mend = "Restore it, or delete it: students' ssh will then warn of a changed key."
        raise InputError(f"{path} is damaged. {mend}") from None
