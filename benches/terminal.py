"""The workbench in a pseudo-terminal, with as much of a terminal as it takes to read its screen."""

import codecs
import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
import time
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, Self

from harness import binary

PATIENCE = 300
PIECE = re.compile(r"\x1b\[([0-9;?]*)([A-Za-z])|([^\x1b])", re.DOTALL)
BUSY = re.compile(r"─ (reading|scoring|gains|learning)\b")
USER_SETTINGS = ("NO_COLOR", "COLORFGBG", "RULEBENCH_THEME", "RULEBENCH_ASCII")
SWITCHES = {1: {"bold": True}, 22: {"bold": False}, 3: {"italic": True}, 23: {"italic": False}}


class Style(NamedTuple):
    """Colours are numbers of the 256-colour palette, which is all that the built-in themes use."""

    foreground: int | None = None
    background: int | None = None
    bold: bool = False
    italic: bool = False

    def changed_by(self, numbers: str) -> Self:
        style, codes = self, (int(code or 0) for code in numbers.split(";"))
        for code in codes:
            if code in (38, 48):
                _, colour = next(codes), next(codes)
                style = style._replace(**{"foreground" if code == 38 else "background": colour})
            else:
                style = Style() if code == 0 else style._replace(**SWITCHES.get(code, {}))
        return style


class Workbench:
    """The second cell of a wide character holds an empty string."""

    def __init__(self, folder: Path, columns: int, rows: int) -> None:
        self.terminal, program_side = pty.openpty()
        fcntl.ioctl(program_side, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), program_side)
        variables = {name: value for name, value in os.environ.items() if name not in USER_SETTINGS}
        variables |= dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(folder))
        self.process = subprocess.Popen([binary(), folder], env=variables, start_new_session=True, **streams)
        os.close(program_side)
        self.decoder, self.unread = codecs.getincrementaldecoder("utf-8")(), ""
        self.cells = [[" "] * columns for _ in range(rows)]
        self.styles = [[Style()] * columns for _ in range(rows)]
        self.row, self.column, self.style = 0, 0, Style()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.terminal)

    def press(self, keys: str) -> None:
        os.write(self.terminal, keys.encode())

    def listen(self, seconds: float) -> None:
        if not select.select([self.terminal], [], [], seconds)[0]:
            return
        self.unread += self.decoder.decode(os.read(self.terminal, 1 << 16))
        offset = 0
        while piece := PIECE.match(self.unread, offset):
            offset, (numbers, command, character) = piece.end(), piece.groups()
            if command == "H":
                self.row, self.column = (int(number) - 1 for number in numbers.split(";"))
            elif command == "m":
                self.style = self.style.changed_by(numbers)
            elif character:
                self.put(character)
        self.unread = self.unread[offset:]

    def put(self, character: str) -> None:
        shown = [character, ""] if unicodedata.east_asian_width(character) in "WF" else [character]
        place = slice(self.column, self.column + len(shown))
        self.cells[self.row][place], self.styles[self.row][place] = shown, [self.style] * len(shown)
        self.column = place.stop

    def screen(self) -> str:
        return "\n".join("".join(row) for row in self.cells)

    def wait_until(self, holds: Callable[[str], object]) -> float:
        """Gives the time at which `holds` became true of the screen."""
        deadline = time.perf_counter() + PATIENCE
        while not holds(self.screen()):
            if time.perf_counter() > deadline:
                raise TimeoutError(self.screen())
            self.listen(1)
        return time.perf_counter()

    def pause(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            self.listen(left)

    def settle(self, holds: Callable[[str], object]) -> None:
        """Waits until `holds` is true of the screen and all work has ended."""
        self.pause(0.5)
        self.wait_until(lambda screen: holds(screen) and not BUSY.search(screen))
        self.pause(0.2)

    def discard_and_quit(self) -> float:
        """Quits with unsaved edits, and gives the peak memory in megabytes."""
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())
        self.press("\x11d")
        self.process.wait()
        return int(peak[1]) / 1024
