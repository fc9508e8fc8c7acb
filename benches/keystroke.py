"""The wait from a key in the editor to the rule's own counts, and to its effect downstream.

The real binary runs in a pseudo-terminal with 300 tagging rules on the People's Daily corpus. Each
key changes what a rule matches, and the clock stops when the new figures are on the screen. These
are waits, not CPU seconds, so the machine must be otherwise idle.
"""

import argparse
import os
import re
import statistics
import time
from pathlib import Path

from constraint_grammar import TRAIN, rules, vislcg3_pass
from harness import data, rulebench, scratch, table
from terminal import Workbench

RULES = 300
TYPING_PAUSE = 0.15
BACKSPACE, ESCAPE = "\x7f", "\x1b"
COUNTS = re.compile(r"[\d,]+ right, [\d,]+ wrong")
EFFECT = re.compile(r"since saved: [\d,]+ fixed, [\d,]+ broken")


def make_rule_base(folder: Path) -> None:
    """Each rule ends in a guard that almost never holds, for the keys to change."""
    rulebench("init", folder, "--gold", data(TRAIN))
    texts = (f"RULE r{n:03}\n{rule.for_rulebench()}\nUNLESS [+2].length=9\n" for n, rule in enumerate(rules(RULES)))
    (folder / "tagging.rules").write_text("\n".join(texts), encoding="utf-8")


def figures_after(workbench: Workbench, keys: str) -> tuple[str, str]:
    """The rule's counts and its effect, once all work has ended."""
    workbench.press(keys)
    workbench.settle(EFFECT.search)
    return COUNTS.search(workbench.screen())[0], EFFECT.search(workbench.screen())[0]


def time_keys(workbench: Workbench, number: int, keys: int) -> list[tuple[float, float]]:
    """Types and erases the 0 of `length=10`, and times each key. Nothing if the counts stay the same."""
    workbench.press(f"/r{number:03}\r\r")
    workbench.wait_until(lambda screen: "Editing" in screen and f"RULE r{number:03}" in screen)
    workbench.press(BACKSPACE + "1")
    figures = {key: figures_after(workbench, key) for key in ("0", BACKSPACE)}
    is_visible = figures["0"][0] != figures[BACKSPACE][0]
    waits = []
    for key in ["0", BACKSPACE] * (keys // 2 if is_visible else 0):
        counts, effect = figures[key]
        pressed = time.perf_counter()
        workbench.press(key)
        counted = workbench.wait_until(lambda screen, counts=counts: f" {counts}" in screen)
        settled = workbench.wait_until(lambda screen, effect=effect: effect in screen)
        waits.append((counted - pressed, settled - pressed))
        workbench.pause(TYPING_PAUSE)
    for _ in range(2):
        workbench.press(ESCAPE)
        workbench.pause(0.2)
    return waits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rules", type=int, default=5, help="rules to edit at each end of the order")
    parser.add_argument("--keys", type=int, default=20, help="keys to time in each")
    options = parser.parse_args()
    places = {"early": range(options.rules), "late": range(RULES - options.rules, RULES)}
    with scratch() as folder:
        peer = vislcg3_pass(folder).cpu
        make_rule_base(folder / "w")
        with Workbench(folder / "w", columns=160, rows=50) as workbench:
            workbench.settle(COUNTS.search)
            waits = {
                place: [wait for number in numbers for wait in time_keys(workbench, number, options.keys)]
                for place, numbers in places.items()
            }
            megabytes = workbench.discard_and_quit()
    rows = []
    for place, pairs in waits.items():
        if not pairs:
            raise SystemExit(f"no key changed the counts of a rule {place} in the order")
        for name, seconds in zip(("own counts", "downstream effect"), zip(*pairs)):
            median, slow = statistics.median(seconds), statistics.quantiles(seconds, n=20, method="inclusive")[-1]
            rows.append([place, name, len(seconds), f"{median * 1000:.0f}", f"{slow * 1000:.0f}", f"1/{peer / slow:.0f}"])
    table(["rule", "wait for", "keys", "median, ms", "95th percentile, ms", "of a vislcg3 pass"], rows)
    print(f"\nvislcg3 pass: {peer:.1f} s. Peak memory: {megabytes:.0f} MB. Cores: {os.cpu_count()}.")


if __name__ == "__main__":
    main()
