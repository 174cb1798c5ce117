"""Textual's POSIX driver, made to read only whole escape sequences.

By itself it gives up on a sequence after 0.1 s, and takes each of its characters for a key.
"""

import codecs
import os
import select
import threading
from contextlib import suppress

from textual.drivers.linux_driver import LinuxDriver

from predprey_tui.support.keystrokes import Keystrokes


class PatientDriver(LinuxDriver):
    def run_input_thread(self) -> None:
        """Textual reads a pipe in place of the terminal, for as long as it reads at all."""
        terminal = self.fileno
        (whole, relayed), (stopped, stop) = os.pipe(), os.pipe()
        relay = threading.Thread(target=self._relay, args=(terminal, relayed, stopped), daemon=True)
        relay.start()
        self.fileno = whole
        try:
            super().run_input_thread()
        finally:
            self.fileno = terminal
            os.close(whole)
            os.close(stop)
            relay.join()
            os.close(relayed)
            os.close(stopped)

    def _relay(self, terminal: int, relayed: int, stopped: int) -> None:
        keystrokes = Keystrokes(self.write)
        # Textual's reader stops at the first byte that is not UTF-8.
        decoder = codecs.getincrementaldecoder("utf-8")(errors="ignore")
        with suppress(OSError):
            while True:
                ready = select.select([terminal, stopped], [], [], keystrokes.patience)[0]
                if stopped in ready:
                    return
                if not ready:
                    keys = keystrokes.wake()
                elif piece := os.read(terminal, 4096):
                    keys = keystrokes.feed(decoder.decode(piece))
                else:
                    return
                data = "".join(keys).encode()
                while data:
                    data = data[os.write(relayed, data) :]
