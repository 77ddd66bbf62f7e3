"""A real program on a pseudo-terminal, with an emulator to read its screen."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
import time

import pyte

PROGRAM = [sys.executable, "-m", "ss_tui"]
_PATIENCE = 60


class Terminal:
    def __init__(self, command, size=(80, 24), controlling=True, **environment):
        """Without a controlling terminal, closing it sends no SIGHUP."""
        self.master, self.slave = pty.openpty()
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        self.modes = termios.tcgetattr(self.slave)
        self._screen, self.received = pyte.Screen(*size), b""
        self._stream = pyte.ByteStream(self._screen)
        self.process = subprocess.Popen(
            command,
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            env={name: value for name, value in (os.environ | environment).items() if value is not None},
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        self.hang_up()
        os.close(self.slave)

    @property
    def screen(self):
        return " ".join(" ".join(self._screen.display).split())

    def send(self, data):
        os.write(self.master, data if isinstance(data, bytes) else data.encode())

    def read(self, timeout=0.05):
        if self.master is None or not select.select([self.master], [], [], timeout)[0]:
            return b""
        return self.take(os.read(self.master, 2**16))

    def take(self, data):
        self.received += data
        self._stream.feed(data)
        return data

    def until(self, condition):
        deadline = time.monotonic() + _PATIENCE
        while not condition():
            assert time.monotonic() < deadline, "\n".join(self._screen.display)
            self.read()

    def expect(self, text):
        self.until(lambda: text in self.screen)

    def quiet(self, pause=0.3):
        """Read until nothing comes for a while, and return how many bytes did."""
        before = len(self.received)
        while self.read(pause):
            pass
        return len(self.received) - before

    def exit_status(self):
        self.until(lambda: self.process.poll() is not None)
        self.quiet(0.05)
        return self.process.returncode

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
        self.master = None
