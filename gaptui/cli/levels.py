"""The commands that take levels: from a file, or typed."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Literal

import click

from gaptui.cli.calc import print_worksheet
from gaptui.cli.output import FILE, emit, file_options, json_option, rounded, table
from gaptui.errors import InputError
from gaptui.numbers import db, parse_level, plain

_ONE_SPEED = ("count", "mean", "deviation", "energy_mean", "interval", "still_needed")


@click.command()
@click.argument("file", type=FILE)
@click.option(
    "--method",
    type=click.Choice(["checkoff", "representative", "passby", "ldn", "dose"]),
    default="checkoff",
    help="passby takes columns of class, speed and level; ldn and dose take a log.",
)
@click.option("--speed", help="For passby: the speed to group vehicles around.")
@click.option("--units", type=click.Choice(["metric", "us"]), default="metric", help="Of speeds.")
@click.option(
    "--confidence", type=click.Choice(["95", "99"]), default="95", help="Of the L10 test."
)
@file_options
@click.option(
    "--as",
    "kind",
    type=click.Choice(["tally", "readings"]),
    help="The file's kind, where it is in doubt.",
)
@click.option("--leave-out-flagged", is_flag=True, help="Drop overloaded and excluded rows.")
@json_option
def levels(
    file: Path,
    method: str,
    speed: str | None,
    units: Literal["metric", "us"],
    confidence: str,
    column: str | None,
    sheet: str | None,
    day_first: bool | None,
    monitor: str | None,
    kind: Literal["tally", "readings"] | None,
    leave_out_flagged: bool,
    as_json: bool,
) -> None:
    """Print Leq and L10 of a meter's log or summary, a tally or a list of readings."""
    from gaptui.meters.reader import read_levels
    from gaptui.meters.series import AmbiguousError, Choices
    from gaptui.study.results.file_levels import as_representative, summarise, summary_rows

    choices = Choices(column, sheet, day_first, kind, monitor)
    if method == "passby":
        _passbys(file, speed, units, as_json)
        return
    if method in ("ldn", "dose"):
        from gaptui.study.worksheets.base import Context
        from gaptui.study.worksheets.catalogue import WORKSHEETS

        context = Context(choices=choices, leave_out_flagged=leave_out_flagged)
        print_worksheet(WORKSHEETS[method], {"log": str(file)}, context, as_json)
        return
    try:
        source = read_levels(file, choices)
    except AmbiguousError as error:
        # A lone column of maxima, which no other method may average, is what this one takes.
        question = error.question
        if method != "representative" or question.choice != "column" or len(question.answers) > 1:
            raise
        source = read_levels(file, replace(choices, column=str(next(iter(question.answers)))))
    summary = summarise(source, 99 if confidence == "99" else 95, leave_out_flagged)
    if method == "representative":
        summary = as_representative(summary)
    stats = summary.statistics
    figures = {key: getattr(stats, key) for key in ("leq", "l10", "l50", "l90", "lmax", "lmin")}
    data = {
        "kind": source.kind,
        "samples": stats.samples,
        **{key: rounded(value) for key, value in figures.items()},
        "l10_test": summary.test.outcome if summary.test else None,
        "l10_estimated": summary.l10_estimated,
        "weighting": source.weighting,
        "duration_s": rounded(summary.duration_s),
        **{f"meter_{key}": rounded(source.stated.get(key)) for key in ("leq", "l10", "lmax")},
        "meter_duration_s": rounded(source.stated_s),
        "read": source.how,
    }
    lines = table(summary_rows(summary), (0, 1)) + list(summary.working)
    emit(as_json, data, lines, summary.warnings)


def _passbys(file: Path, speed: str | None, units: Literal["metric", "us"], as_json: bool) -> None:
    from gaptui.files.tables import file_tables
    from gaptui.site.file import naming
    from gaptui.site.tables import read_passes
    from gaptui.site.units import unit
    from gaptui.study.results.passbys import survey_classes

    tables = file_tables(file)
    with naming(file):
        passes, units = read_passes(tables, units)
    with naming("--speed"):
        chosen = unit("speed", units).within(speed, 1, 250) if speed else None
    speeds, classes = unit("speed", units), survey_classes(passes, chosen, units)
    data = {
        one.vehicle: {
            "samples": len(one.samples),
            "one_speed": (at := one.one_speed)
            and {
                "speed": speeds.from_metric(at.speed_kmh),
                **{key: rounded(getattr(at, key)) for key in _ONE_SPEED},
            },
            "regression": one.line and {k: rounded(v) for k, v in asdict(one.line).items()},
        }
        for one in classes
    }
    lines = [line for one in classes for line in one.working(units)]
    emit(as_json, {"samples": len(passes), "classes": data}, lines, [])


@click.command()
@click.option("--before", metavar="L", required=True, help="The receiver's Leq before the wall.")
@click.option("--after", metavar="L", required=True, help="The receiver's Leq after.")
@click.option("--before-ref", metavar="L", help="The reference microphone's Leq before.")
@click.option("--after-ref", metavar="L", help="The reference microphone's Leq after.")
@click.option("--policy", metavar="NAME", help="Such as iso-10847, whose rule is then used.")
@json_option
def il(
    before: str,
    after: str,
    before_ref: str | None,
    after_ref: str | None,
    policy: str | None,
    as_json: bool,
) -> None:
    """Print the field insertion loss, by the reference rules of FHWA-DP-45-1R (5.4.5)."""
    from gaptui.field import iso_10847
    from gaptui.field.insertion_loss import before_and_after
    from gaptui.site.file import naming
    from gaptui.site.presets import load_policy

    def level_of(flag: str, text: str) -> float:
        with naming(flag):
            return parse_level(text)

    if (before_ref is None) != (after_ref is None):
        raise InputError("--before-ref and --after-ref go together. Give both, or neither.")
    iso = bool(policy and load_policy(policy).follows_iso)
    loss = (iso_10847.before_and_after if iso else before_and_after)(
        level_of("--before", before),
        level_of("--after", after),
        None if before_ref is None else level_of("--before-ref", before_ref),
        None if after_ref is None else level_of("--after-ref", after_ref),
    )
    value = "not determined" if loss.value is None else f"{(plain if iso else db)(loss.value)} dB"
    doubtful = loss.value is None or before_ref is None or iso
    lines = table([("Insertion loss", value), ("Rule", loss.rule)], (0, 1))
    lines += [*loss.working, *([] if doubtful else [loss.reason])]
    data = {"insertion_loss": rounded(loss.value), "rule": loss.rule}
    emit(as_json, data, lines, [loss.reason] if doubtful else [])
