"""A grid of characters with real-world axes. Only marks that the old Windows console has."""

from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from rich.cells import cell_len
from textual.content import Content
from textual.widget import Widget

from gaptui.site.layout import Range
from gaptui.site.lines import Point, between, outline_at
from gaptui.site.units import Unit

_GUTTER = 7


def _fitted(name: str) -> str:
    """A wide character would push the rest of its line out of place."""
    return "".join(mark if cell_len(mark) == 1 else "?" for mark in name[:12])


class Canvas:
    """`width` and `height` include the axis labels."""

    def __init__(self, width: int, height: int, across: Range, up: Range) -> None:
        self.width, self.height = max(2, width - _GUTTER), max(2, height - 1)
        self.across, self.up = across, up
        self._cells = [[(" ", "")] * self.width for _ in range(self.height)]

    def column(self, a: float) -> int:
        share = (a - self.across[0]) / (self.across[1] - self.across[0])
        return round(max(-1.0, min(2.0, share)) * (self.width - 1))

    def row(self, b: float) -> int:
        share = (self.up[1] - b) / (self.up[1] - self.up[0])
        return round(max(-1.0, min(2.0, share)) * (self.height - 1))

    def put(self, column: int, row: int, mark: str, style: str = "") -> None:
        if 0 <= column < self.width and 0 <= row < self.height:
            self._cells[row][column] = mark, style

    def point(self, a: float, b: float, mark: str, style: str = "") -> None:
        self.put(self.column(a), self.row(b), mark, style)

    def line(self, start: Range, stop: Range, mark: str, style: str = "") -> None:
        (c0, r0), (c1, r1) = ((self.column(a), self.row(b)) for a, b in (start, stop))
        steps = max(abs(c1 - c0), abs(r1 - r0), 1)
        for step in range(steps + 1):
            share = step / steps
            self.put(round(c0 + (c1 - c0) * share), round(r0 + (r1 - r0) * share), mark, style)

    def through(self, points: Sequence[Point], mark: str, style: str = "") -> None:
        """Each piece is cut to the canvas first, which keeps its slope."""
        for start, stop in pairwise(points):
            first, last = 0.0, 1.0
            for a, b, (low, high) in zip(start, stop, (self.across, self.up), strict=False):
                if a != b:
                    shares = sorted(((low - a) / (b - a), (high - a) / (b - a)))
                    first, last = max(first, shares[0]), min(last, shares[1])
            if first <= last:
                one, other = (between(start[:2], stop[:2], share) for share in (first, last))
                self.line((one[0], one[1]), (other[0], other[1]), mark, style)

    def polygon(self, points: Sequence[Point], mark: str) -> None:
        step = (self.across[1] - self.across[0]) / (self.width - 1)
        for column in range(self.width):
            a = self.across[0] + (column + 1e-6) * step
            ends = outline_at(points, a)
            for low, high in zip(ends[::2], ends[1::2], strict=False):
                self.area((a, a), (low, high), mark)

    def area(self, across: Range, up: Range, mark: str) -> None:
        for row in range(self.row(up[1]), self.row(up[0]) + 1):
            for column in range(self.column(across[0]), self.column(across[1]) + 1):
                self.put(column, row, mark)

    def label(self, a: float, b: float, text: str, style: str = "") -> None:
        """Beside a point, where that hides nothing but a sight line."""
        text, column, row = _fitted(text), self.column(a), self.row(b)
        for line, start in ((row, column + 2), (row, column - 1 - len(text)), (row - 1, column)):
            if 0 <= line < self.height and 0 <= start <= self.width - len(text):
                under = self._cells[line][max(0, start - 1) : start + len(text) + 1]
                if all(mark in " ·" for mark, _ in under):
                    for offset, mark in enumerate(text):
                        self.put(start + offset, line, mark, style)
                    return

    def name(
        self, column: int, row: int, text: str, style: str, taken: set[tuple[int, int]], must: bool
    ) -> None:
        """Next to the mark in this cell, clear of the cells in `taken`, which gains its own."""
        text = _fitted(text)
        beside = (column + 2, row), (column - 1 - len(text), row)
        starts = *beside, (column, row - 1), (column, row + 1), (column + 1, row)
        inside = [
            (c, r) for c, r in starts if 0 <= r < self.height and 0 <= c <= self.width - len(text)
        ]
        for start, line in inside if 0 <= column < self.width and 0 <= row < self.height else ():
            span = {(c, line) for c in range(start - 1, start + len(text) + 1)} - {(column, row)}
            if not span & taken or (must and (start, line) == inside[-1]):
                for offset, mark in enumerate(text):
                    self.put(start + offset, line, mark, style)
                taken |= {(start + offset, line) for offset in range(len(text))}
                return

    def render(self, unit: Unit, axis: str) -> list[Content]:
        def number(value: float, span: Range) -> str:
            return unit.number(value, 0 if unit.from_metric(span[1] - span[0]) > 15 else 1)

        lines = []
        for row, cells in enumerate(self._cells):
            value = self.up[1] - (self.up[1] - self.up[0]) * row / (self.height - 1)
            ticked = row in (0, self.height // 2, self.height - 1)
            gutter = f"{number(value, self.up) if ticked else '':>{_GUTTER - 1}}"[-_GUTTER + 1 :]
            runs = [
                ("".join(mark for mark, _ in run), style)
                for style, run in groupby(cells, key=lambda cell: cell[1])
            ]
            lines.append(Content.assemble(gutter, "┤" if ticked else "│", *runs))
        left, right = (number(value, self.across) for value in self.across)
        middle = f"{axis}, {unit.symbol}".center(max(0, self.width - len(left) - len(right)))
        return [*lines, Content(" " * _GUTTER + left + middle + right)]


Painter = Callable[[int, int], list[Content]]


class Drawing(Widget):
    """Asks its painter for the picture at whatever size it has."""

    def __init__(self, title: str = "", id: str | None = None) -> None:
        super().__init__(id=id, classes="box")
        self.border_title = Content(title)
        self._painter: Painter = lambda width, height: []

    def draw(self, painter: Painter, title: str | None = None) -> None:
        self._painter = painter
        if title is not None:
            self.border_title = Content(title)
        self.refresh()

    def render(self) -> Content:
        width, height = self.content_size
        lines = self._painter(width, height) if width > _GUTTER + 4 and height > 3 else []
        return Content("\n").join(line.truncate(width, ellipsis=True) for line in lines)
