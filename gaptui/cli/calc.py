"""`gaptui calc`: a command for each worksheet, made from its inputs."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import click

from gaptui.cli.output import emit, file_options, json_option, rounded, table

if TYPE_CHECKING:
    from gaptui.study.worksheets.base import Context, Worksheet


def print_worksheet(
    sheet: "Worksheet", typed: Mapping[str, str], context: "Context", as_json: bool
) -> None:
    outcome = sheet.work(typed, context)
    data: dict[str, object] = {figure.key: rounded(figure.value) for figure in outcome.figures}
    lines = table([(figure.label, figure.text) for figure in outcome.figures], (0, 1))
    emit(as_json, data | {"working": outcome.working}, [*lines, *outcome.working], outcome.warnings)


def _command(sheet: "Worksheet") -> click.Command:
    from gaptui.meters.series import Choices
    from gaptui.study.worksheets.base import Context

    def run(as_json: bool, **given: Any) -> None:
        choices = Choices(
            **{k: given.pop(k, None) for k in ("column", "sheet", "day_first", "monitor")}
        )
        context = Context(given.pop("units", "metric"), choices=choices)
        typed = {k: " ".join(v) if isinstance(v, tuple) else v or "" for k, v in given.items()}
        print_worksheet(sheet, typed, context, as_json)

    callback = json_option(run)
    if any(one.key == "log" for one in sheet.inputs):
        callback = file_options(callback)
    if any(one.quantity for one in sheet.inputs):
        systems = click.Choice(["metric", "us"], case_sensitive=False)
        hint = "Metres and km/h, or feet and mph."
        callback = click.option("--units", type=systems, default="metric", help=hint)(callback)
    listed = sheet.inputs[0] if sheet.inputs[0].many else None
    for one in reversed(sheet.inputs):
        hint = f"{one.label}. {one.hint.split('A level, or a run')[0]}"
        if one is listed:
            callback = click.argument(one.key, nargs=-1)(callback)
        else:
            flag, values = f"--{one.key.replace('_', '-')}", "|".join(one.choices or ())
            callback = click.option(
                flag, help=hint, metavar=values or "X", required=one.default is None
            )(callback)
    text = f"{sheet.title}." + (f"\n\n{listed.key.upper()}: {listed.hint}" if listed else "")
    # So that a negative level is refused for what it is, and not as an unknown flag.
    settings = {"ignore_unknown_options": listed is not None}
    return click.command(sheet.key, help=text, context_settings=settings)(callback)


class _Worksheets(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        from gaptui.study.worksheets.catalogue import WORKSHEETS

        return list(WORKSHEETS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from gaptui.study.worksheets.catalogue import WORKSHEETS

        return _command(WORKSHEETS[cmd_name]) if cmd_name in WORKSHEETS else None


calc = _Worksheets("calc", help="Work out Ldn, a shadow zone, a dose and more.")
