"""The SSH server, the roster and reports."""
