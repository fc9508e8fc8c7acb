"""Draws docs/screenshot.svg from the real program: a flagged rule of the demo and its errors."""

import itertools
from collections.abc import Iterator
from html import escape

from harness import ROOT, rulebench, scratch
from terminal import Style, Workbench

COLUMNS, ROWS = 112, 30
CELL_WIDTH, CELL_HEIGHT, BASELINE, MARGIN = 9, 20, 15, 10
FONTS = "Menlo, Consolas, 'DejaVu Sans Mono', 'Noto Sans Mono CJK SC', monospace"
BACKDROP = 234
# Lines are drawn as paths, since a font's box characters would leave gaps between the rows.
STROKES = {"─": "M{left} {y}H{right}", "│": "M{x} {top}V{bottom}", "┃": "M{x} {top}V{bottom}"}
STROKES["┬"] = STROKES["─"] + "M{x} {y}V{bottom}"


def colour(number: int) -> str:
    """A colour of the palette's cube or of its greys."""
    if number >= 232:
        return "#" + f"{8 + 10 * (number - 232):02x}" * 3
    steps = ((number - 16) // 36, (number - 16) // 6 % 6, (number - 16) % 6)
    return "#" + "".join(f"{55 + 40 * step if step else 0:02x}" for step in steps)


def backgrounds(styles: list[Style], top: int) -> Iterator[str]:
    left = 0
    for background, run in itertools.groupby(style.background for style in styles):
        width = len(list(run)) * CELL_WIDTH
        if background not in (None, BACKDROP):
            yield f'<rect x="{left}" y="{top}" width="{width}" height="{CELL_HEIGHT}" fill="{colour(background)}"/>'
        left += width


def characters(cells: list[str], styles: list[Style], top: int) -> Iterator[str]:
    """Every character gets its own place, so that columns line up in any font."""
    marks = [(column * CELL_WIDTH, *cell) for column, cell in enumerate(zip(cells, styles)) if cell[0].strip()]
    for (is_stroke, style), run in itertools.groupby(marks, key=lambda mark: (mark[1] in STROKES, mark[2])):
        lefts, text, _ = zip(*run)
        ink = colour(style.foreground)
        if is_stroke:
            rows = {"top": top, "y": top + CELL_HEIGHT / 2 + 0.5, "bottom": top + CELL_HEIGHT}
            path = "".join(
                STROKES[glyph].format(left=left, x=left + CELL_WIDTH / 2, right=left + CELL_WIDTH, **rows)
                for left, glyph in zip(lefts, text)
            )
            yield f'<path d="{path}" stroke="{ink}"/>'
        else:
            face = ' font-weight="bold"' * style.bold + ' font-style="italic"' * style.italic
            places = " ".join(map(str, lefts))
            yield f'<text x="{places}" y="{top + BASELINE}" fill="{ink}"{face}>{escape("".join(text))}</text>'


def drawing(workbench: Workbench) -> Iterator[str]:
    width, height = COLUMNS * CELL_WIDTH + 2 * MARGIN, ROWS * CELL_HEIGHT + 2 * MARGIN
    yield f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}">'
    yield "<title>rulebench: the rule list, a flagged rule, and the sentences that it gets wrong</title>"
    yield f'<rect width="{width}" height="{height}" rx="8" fill="{colour(BACKDROP)}"/>'
    yield f'<g transform="translate({MARGIN} {MARGIN})" font-family="{FONTS}" font-size="15">'
    for row, (cells, styles) in enumerate(zip(workbench.cells, workbench.styles)):
        yield from backgrounds(styles, row * CELL_HEIGHT)
        yield from characters(cells, styles, row * CELL_HEIGHT)
    yield "</g></svg>\n"


def main() -> None:
    with scratch() as folder:
        rulebench("init", folder / "demo", "--from", "demo")
        (folder / "demo/rulebench").mkdir()
        (folder / "demo/rulebench/tour-taken").touch()
        with Workbench(folder / "demo", COLUMNS, ROWS) as workbench:
            workbench.settle(lambda screen: " wrong" in screen)
            workbench.press("2")
            workbench.settle(lambda screen: "[Tagging]" in screen and "does harm" in screen)
            (ROOT / "docs/screenshot.svg").write_text("\n".join(drawing(workbench)), encoding="utf-8")


if __name__ == "__main__":
    main()
