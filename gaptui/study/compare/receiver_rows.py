"""Builds each receiver's row from a site's table, with its warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gaptui.acoustics.decibels import energy_mean
from gaptui.numbers import db, shown
from gaptui.predict.parallel.levels import LIGHT_TRAFFIC
from gaptui.predict.result import ReceiverLevels
from gaptui.site.calibration import Calibration
from gaptui.study.compare.calibration import calibrated
from gaptui.study.compare.losses.choosing import field_loss
from gaptui.study.compare.measurements import Measurement, Table, origins
from gaptui.study.compare.receivers import SHOWN_FIRST, Row, best_phase
from gaptui.study.compare.reference_position import reference_position

_WIDE_SPREAD_DB = 3.0


def _mean_prediction(measurements: Sequence[Measurement]) -> ReceiverLevels | None:
    if not (found := [one.predicted for one in measurements if one.predicted]):
        return None
    singles = [one.leq_single_wall for one in found if one.leq_single_wall is not None]
    leq = energy_mean([one.leq for one in found])
    return replace(
        max(found, key=lambda one: one.leq),
        leq=leq,
        leq_uncalibrated=leq,
        leq_no_barrier=energy_mean([one.leq_no_barrier for one in found]),
        leq_single_wall=energy_mean(singles) if singles else None,
    )


def _unmeasured(table: Table, name: str) -> str:
    """True also of a microphone whose only levels were set aside, or are of another kind."""
    said = []
    for run in table.runs:
        for one in (one for one in run.microphones if one.name == name):
            if aside := run.set_aside or one.set_aside:
                said.append(f"It is set aside in run {run.number}: {aside}.")
            elif one.leq is None:
                said.append(f"Run {run.number} has no Leq for it.")
            elif run.phase == "background":
                said.append(f"Run {run.number} gives only its background.")
            else:
                said.append(f"Run {run.number} measured it with other walls standing.")
    return " ".join(said) or "No run has a microphone of this name."


def _wide_spread(row: Row, runs: Sequence[Measurement]) -> Iterator[str]:
    """Runs in unlike traffic are meant to differ, so each is taken against what shows its own."""
    references = {one.references[0].reference.name if one.references else None for one in runs}
    levels, allowing = [one.level for one in runs], ""
    if len(errors := [error for one, error in row.errors.items() if one in runs]) == len(runs):
        levels, allowing = errors, ", allowing for their traffic"
    elif len(references) == 1 and None not in references and not row.is_reference:
        levels, allowing = [one.references[0].drop for one in runs], ", allowing for the reference"
    if levels and shown(span := max(levels) - min(levels)) > _WIDE_SPREAD_DB:
        yield f"The levels of {origins(runs)} span {db(span)} dB{allowing}. Look for a cause."


def _warnings(table: Table, row: Row) -> Iterator[str]:
    # Only Leq is compared, so a doubt about L10 stays with the working that shows L10.
    yield from (text for text in (row.raw.warnings if row.raw else ()) if text != LIGHT_TRAFFIC)
    if not (receiver := table.site.receiver(row.name)):
        if table.site.receivers:
            yield f"The site has no receiver named '{row.name}', so it has no prediction."
    elif row.is_reference:
        yield from reference_position(table.site, receiver).faults
    for phase in SHOWN_FIRST:
        them = [one for one in row.measurements if one.phase == phase]
        if masked := [one for one in them if one.masked and not one.under_background]:
            yield (
                f"The level of {origins(masked)} is within {masked[0].masked_db:g} dB of the "
                "background."
            )
        if under := [one for one in them if one.under_background]:
            yield (
                f"The level of {origins(under)} is under the background of "
                f"{db(under[0].background)}, which cannot have been so loud then. Check it."
            )
        yield from _wide_spread(row, them)
    if row.loss:
        yield from row.loss.exclusions
        for run in (one.run for one in row.loss.before if one.run):
            if doubts := [one.name for one in run.requirements if not one.met]:
                listed = ", ".join(doubts)
                yield f"Run {run.number}'s unshielded place is not shown to be alike: {listed}."
        yield from (f"Its insertion loss rests on {doubt}." for doubt in row.loss.doubts)


def receiver_rows(table: Table, design: str | None = None) -> list[Row]:
    """For the site as built, or for one design. Runs meet only the walls that stood."""
    rows = []
    for name, every in table.by_microphone.items():
        if not every and table.settings.asked is not None and name not in table.settings.asked:
            continue
        levelled = [one for one in every if one.total is not None]
        mine = [one for one in levelled if not one.walled or one.design == design]
        chosen = best_phase([one for one in mine if one.walled] if design else mine)
        receiver, expected = table.site.receiver(name), table.expected(name, design)
        is_reference = any(one.is_reference for one in every) or bool(
            receiver and receiver.is_reference
        )
        raw = _mean_prediction(chosen)
        row = Row(
            name,
            is_reference,
            tuple(mine),
            tuple(chosen),
            raw if raw or (chosen and table.hourly) else expected,
            expected,
            None if is_reference else field_loss(table, name, design),
            bool(design or table.site.walls),
            table.policy.validation_db,
            table.settings.left_out.get(name),
            (),
            "" if chosen else _unmeasured(table, name),
        )
        rows.append(replace(row, warnings=tuple(_warnings(table, row))))
    return rows


def with_calibration(row: Row, calibration: Calibration, anchor: bool = False) -> Row:
    added = calibrated(row.raw, calibration).warnings[len(row.raw.warnings) :] if row.raw else ()
    return replace(row, calibration=calibration, anchor=anchor, warnings=(*row.warnings, *added))
