"""The teacher's screen, which runs in a process of its own."""
