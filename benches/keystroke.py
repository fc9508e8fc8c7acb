"""The wait from a key in the editor to the rule's own counts, and to its effect downstream.

The real binary runs in a pseudo-terminal with 300 tagging rules on the People's Daily corpus. Each
key changes what a rule matches, and the clock stops when the new figures are on the screen.
"""

import codecs
import fcntl
import os
import pty
import re
import select
import statistics
import struct
import subprocess
import termios
import time
import unicodedata
from collections.abc import Callable
from pathlib import Path

from constraint_grammar import TRAIN, rules, vislcg3_pass
from harness import binary, data, rulebench, scratch, table

RULES = 300
PLACES = {"early": range(5), "late": range(RULES - 5, RULES)}
KEYS_PER_RULE = 20
TYPING_PAUSE = 0.15
ROWS, COLUMNS = 50, 160
BACKSPACE = "\x7f"
COUNTS = re.compile(r"[\d,]+ right, [\d,]+ wrong")
EFFECT = re.compile(r"since saved: [\d,]+ fixed, [\d,]+ broken")
BUSY = re.compile(r"─ (scoring|gains)\b")
PIECE = re.compile(r"\x1b\[([0-9;?]*)([A-Za-z])|([^\x1b])", re.DOTALL)


class Workbench:
    """The program, and as much of a terminal as it takes to read its screen."""

    def __init__(self, folder: Path) -> None:
        self.terminal, program_side = pty.openpty()
        fcntl.ioctl(program_side, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), program_side)
        home = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(folder))
        self.process = subprocess.Popen([binary(), folder], env=os.environ | home, start_new_session=True, **streams)
        os.close(program_side)
        self.decoder, self.unread = codecs.getincrementaldecoder("utf-8")(), ""
        self.cells = [[" "] * (COLUMNS + 2) for _ in range(ROWS)]
        self.row = self.column = 0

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
            elif character:
                shown = [character, ""] if unicodedata.east_asian_width(character) in "WF" else [character]
                self.cells[self.row][self.column : self.column + len(shown)] = shown
                self.column += len(shown)
        self.unread = self.unread[offset:]

    def screen(self) -> str:
        return "\n".join("".join(row) for row in self.cells)

    def wait_until(self, holds: Callable[[str], object]) -> float:
        """Gives the time at which `holds` became true of the screen."""
        deadline = time.perf_counter() + 300
        while not holds(self.screen()):
            if time.perf_counter() > deadline:
                raise TimeoutError(self.screen())
            self.listen(1)
        return time.perf_counter()

    def pause(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            self.listen(left)

    def figures_after(self, keys: str) -> tuple[str, str]:
        """The rule's counts and its effect, once all work has ended."""
        self.press(keys)
        self.pause(0.5)
        self.wait_until(lambda screen: EFFECT.search(screen) and not BUSY.search(screen))
        return COUNTS.search(self.screen())[0], EFFECT.search(self.screen())[0]

    def close(self) -> float:
        """Quits without saving, and gives the peak memory in megabytes."""
        self.press("\x11d")
        _, _, usage = os.wait4(self.process.pid, 0)
        self.process.returncode = 0
        return usage.ru_maxrss / 1024


def time_keys(workbench: Workbench, number: int) -> list[tuple[float, float]]:
    """Types and erases a 0 in the rule's last test, `length=1`, and times each key."""
    workbench.press(f"/r{number:03}\r\r")
    workbench.wait_until(lambda screen: "Editing" in screen and f"RULE r{number:03}" in screen)
    workbench.press(BACKSPACE + "1")
    figures = {key: workbench.figures_after(key) for key in ("0", BACKSPACE)}
    if figures["0"][0] == figures[BACKSPACE][0]:
        raise ValueError(f"the key does not change the counts of r{number:03}")
    waits = []
    for key in ["0", BACKSPACE] * (KEYS_PER_RULE // 2):
        counts, effect = figures[key]
        pressed = time.perf_counter()
        workbench.press(key)
        counted = workbench.wait_until(lambda screen, counts=counts: counts in screen)
        settled = workbench.wait_until(lambda screen, effect=effect: effect in screen)
        waits.append((counted - pressed, settled - pressed))
        workbench.pause(TYPING_PAUSE)
    for _ in range(2):
        workbench.press("\x1b")
        workbench.pause(0.2)
    return waits


def main() -> None:
    with scratch() as folder:
        peer = vislcg3_pass(folder).cpu
        base = folder / "w"
        rulebench("init", base, "--gold", data(TRAIN))
        texts = (f"RULE r{n:03}\n{rule.for_rulebench()}\nUNLESS [+2].length=9\n" for n, rule in enumerate(rules(RULES)))
        (base / "tagging.rules").write_text("\n".join(texts), encoding="utf-8")
        workbench = Workbench(base)
        try:
            workbench.wait_until(lambda screen: COUNTS.search(screen) and not BUSY.search(screen))
            waits = {place: [w for n in numbers for w in time_keys(workbench, n)] for place, numbers in PLACES.items()}
            megabytes = workbench.close()
        finally:
            workbench.process.kill()
    rows = []
    for place, pairs in waits.items():
        for name, seconds in zip(("own counts", "downstream effect"), zip(*pairs)):
            slow = statistics.quantiles(seconds, n=20)[-1]
            rows.append([place, name, f"{statistics.median(seconds) * 1000:.0f}", f"{slow * 1000:.0f}", f"1/{peer / slow:.0f}"])
    table(["rule", "wait for", "median, ms", "95th percentile, ms", "of a vislcg3 pass"], rows)
    print(f"\nvislcg3 pass: {peer:.1f} s. Peak memory: {megabytes:.0f} MB. Cores: {os.cpu_count()}.")


if __name__ == "__main__":
    main()
