"""A table of plain text whose row is chosen with the arrows."""

from collections.abc import Container, Iterable, Sequence

from rich.text import Text
from textual.binding import Binding
from textual.widgets import DataTable


class Table(DataTable[Text]):
    # These keys belong to the screen around the table.
    BINDINGS = [
        Binding("enter", "screen.open", ""),
        Binding("left", "screen.turn(-1)", ""),
        Binding("right", "screen.turn(1)", ""),
    ]

    def __init__(self, clipped: bool = False) -> None:
        """`clipped` cuts the last column to the screen, where its text also stands elsewhere."""
        super().__init__(cursor_type="row", cell_padding=1)
        self._clipped = clipped

    def fill(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str]],
        cursor: int | None = None,
        left: Container[int] = (0,),
        widest: int = 24,
        tones: Sequence[str] = (),
    ) -> None:
        """Numbers are set right, and the columns in `left` left. The cursor keeps its row."""

        def cells(texts: Sequence[str]) -> list[Text]:
            made = [
                Text(" ".join(text.split()), justify="left" if index in left else "right", end="")
                for index, text in enumerate(texts)
            ]
            for cell in made[:-1]:
                cell.truncate(widest, overflow="ellipsis")
            return made

        row = self.cursor_row if cursor is None else cursor
        self.clear(columns=True)
        lines = [cells(headings), *map(cells, rows)]
        if self._clipped:
            widths = [max(cell.cell_len for cell in column) for column in zip(*lines, strict=True)]
            room = self.app.size.width - sum(widths[:-1]) - 2 * len(widths) - 1
            for line in lines:
                line[-1].truncate(max(room, 10), overflow="ellipsis")
        for line, tone in zip(lines[1:], tones, strict=False):
            colour = self.app.theme_variables.get(tone.rpartition("$")[2])
            for cell in line if colour else ():
                cell.stylize(f"bold {colour}")
        # Left to itself, DataTable measures its columns only after it has drawn them once.
        for column in zip(*lines, strict=True):
            self.add_column(column[0], width=max(cell.cell_len for cell in column))
        self.add_rows(lines[1:])
        self.move_cursor(row=max(0, min(row, self.row_count - 1)))

    @property
    def chosen(self) -> int | None:
        return self.cursor_row if self.row_count else None

    async def on_data_table_row_selected(self) -> None:
        await self.run_action("screen.open")
