"""How every command prints: a table for people, or one JSON object for scripts."""

import json
import re
import sys
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from gaptui.errors import InputError
from gaptui.files.paths import argument_path


class _File(click.Path):
    def convert(self, value: Any, param: Any, ctx: Any) -> Path:
        """Whatever is wrong with the file itself is for its reader to say."""
        return argument_path(str(value))


FILE = _File()
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


_Command = TypeVar("_Command", bound=Callable[..., None])


def file_options(command: _Command) -> _Command:
    """The flags that settle what a file leaves open."""
    for option in (
        click.option("--day-first/--month-first", default=None, help="How to read 01/02/2024."),
        click.option("--monitor", help="Of several in the file: its name, or all."),
        click.option("--sheet", help="A workbook's sheet: its name or number."),
        click.option("--column", help="The level column: its heading or number."),
    ):
        command = option(command)
    return command


def rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 4)


def say(text: str, error: bool = False) -> None:
    """Control characters in a name must not reach the terminal, nor a letter it lacks crash it."""
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    print(
        _CONTROL.sub(" ", text).encode(encoding, "backslashreplace").decode(encoding), file=stream
    )


def table(rows: Iterable[Sequence[str]], left: Container[int] = (0,)) -> list[str]:
    listed = list(rows)
    widths = [max(map(len, column)) for column in zip(*listed, strict=True)]
    return [
        "  ".join(
            text.ljust(width) if index in left else text.rjust(width)
            for index, (text, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in listed
    ]


def emit(
    as_json: bool, data: Mapping[str, object], lines: Iterable[str], warnings: Iterable[str]
) -> None:
    if as_json:
        print(json.dumps({**data, "warnings": list(warnings)}, allow_nan=False))
    else:
        say("\n".join([*lines, *(f"Warning: {warning}" for warning in warnings)]))


def check_overwrite(output: Path, force: bool) -> None:
    if output.exists() and not force:
        asking = sys.stdin and sys.stdin.isatty()
        if not (asking and click.confirm(f"{output} exists. Overwrite it?", err=True)):
            raise InputError(
                f"{output} exists, and was left as it is. Add --force to overwrite it."
            )
