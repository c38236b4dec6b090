"""Figures to read at arm's length, in the block marks that even the old Windows console has."""

from textual.content import Content
from textual.widget import Widget

# Five rows of three, left to right.
_FONT = {
    "0": "###  #.#  #.#  #.#  ###",
    "1": ".#.  ##.  .#.  .#.  ###",
    "2": "###  ..#  ###  #..  ###",
    "3": "###  ..#  ###  ..#  ###",
    "4": "#.#  #.#  ###  ..#  ..#",
    "5": "###  #..  ###  ..#  ###",
    "6": "###  #..  ###  #.#  ###",
    "7": "###  ..#  ..#  ..#  ..#",
    "8": "###  #.#  ###  #.#  ###",
    "9": "###  #.#  ###  ..#  ###",
    "-": "...  ...  ###  ...  ...",
    ".": ".  .  .  .  #",
}
_APART = 8
_HALVES = {"..": " ", "#.": "▀", ".#": "▄", "##": "█"}


def big_lines(text: str, doubled: bool) -> list[str]:
    rows = [".".join(_FONT[mark].split()[row] for mark in text) for row in range(5)]
    if doubled:
        return [row.replace(".", "  ").replace("#", "██") for row in rows]
    pairs = zip(rows[::2], [*rows[1::2], "." * len(rows[0])], strict=True)
    return ["".join(_HALVES[a + b] for a, b in zip(*pair, strict=True)) for pair in pairs]


class Figures(Widget):
    """Named figures side by side: as many as fit, and twice the size where there is room."""

    def __init__(self) -> None:
        super().__init__()
        self._figures: list[tuple[str, str]] = []

    def show(self, figures: list[tuple[str, str]]) -> None:
        if figures != self._figures:
            self._figures = figures
            self.refresh()

    def _drawn(self, doubled: bool) -> list[list[str]]:
        drawn = []
        for name, text in self._figures:
            lines = big_lines(text, doubled)
            if self.size.height > 3:
                drawn.append(
                    [line[: len(lines[0])].ljust(len(lines[0]) + _APART) for line in (name, *lines)]
                )
            else:
                drawn.append([f"{name * (n == 1):<4}{line} " for n, line in enumerate(lines)])
        return drawn

    def render(self) -> Content:
        drawn = self._drawn(self.size.height > 5)
        if sum(len(one[0]) for one in drawn) > self.size.width + _APART:
            drawn = self._drawn(False)
        lines = (Content(" " + "".join(parts)) for parts in zip(*drawn, strict=True))
        return Content("\n").join(line.truncate(self.size.width) for line in lines).stylize("bold")
