"""The forms of a run: its setup, typed levels and typed traffic."""

from collections.abc import Callable
from functools import partial
from typing import get_args

from gaptui.errors import InputError
from gaptui.field.checkoff import statistics
from gaptui.job import entries
from gaptui.job.entries import Phase, Setup, Value
from gaptui.job.job import Job
from gaptui.job.run import Logged, Run
from gaptui.numbers import db, plain, plural
from gaptui.site.parts import is_reference_name
from gaptui.site.vehicles import VEHICLES, vehicle_name
from gaptui.study.recording import setups
from gaptui.study.recording.minute_sheet import MOST_ROWS, MinuteSheet
from gaptui.study.recording.recorder import Recorder
from gaptui.study.recording.sites import AS_BUILT
from gaptui.study.results.counts import count_rows
from gaptui.study.results.procedures import PROCEDURES
from gaptui.ui import fields
from gaptui.ui.fields import Field, Measures
from gaptui.ui.form import Form, Rows, Values

Then = Callable[[], object] | None


def setup_form(job: Job, run: Run | None, save: Callable[[Setup], object], then: Then) -> Form:
    setup = run.state.setup if run else setups.next_setup(job)
    designs = {key: f"{one.name} (a design)" for key, one in job.here.designs.items()}
    known = ", ".join(receiver.name for receiver in job.site.receivers[:12])
    rows: Rows = [
        fields.choice(
            "phase",
            "Phase",
            fields.UNSET | {phase: phase for phase in get_args(Phase)},
            "Before or after the wall; at a like site with no wall; or with no traffic.",
        ),
        fields.choice("method", "Method", {key: one.title for key, one in PROCEDURES.items()}),
        fields.names(
            "microphones",
            "Microphones",
            "Names with commas, in typing order. " + (f"The site has: {known}." if known else ""),
        ),
        fields.text(
            "reference", "Reference", "Which of them is the reference, if any."
        ).optional.unless("method", "passby"),
        fields.names(
            "rows", "Count rows", "Directions or lanes with commas; 'lanes' for each lane."
        ).unless("method", "passby"),
        fields.duration("interval_s", "Interval", "Of each row.").only_if("method", "intervals"),
        Measures(setup.units)
        .speed("speed_kmh", "Speed", "The one surveyed. Empty takes the median.")
        .optional.only_if("method", "passby"),
        fields.choice(
            "confidence", "L10 test", {95: "95 %", 99: "99 %"}, "Its confidence."
        ).only_if("method", "checkoff"),
        fields.text("label", "Label", "Anything that helps you tell runs apart.").optional,
        *(
            [fields.choice("design", "Walls standing", {None: AS_BUILT} | designs)]
            if designs
            else []
        ),
    ]

    def submit(values: Values) -> None:
        names, reference = values.pop("microphones"), values.pop("reference")
        reference = reference or None
        if reference not in names and reference == setup.microphones.get(setup.reference or ""):
            reference = None
        if not reference:
            marked = [one.name for one in job.site.receivers if one.is_reference]
            reference = next((n for n in names if n in marked or is_reference_name(n)), None)
        if values["rows"] == ["lanes"]:
            if not job.site.lanes:
                raise InputError("The site has no lanes yet. Type their names instead.")
            values["rows"] = [lane.name for lane in job.site.lanes]
        save(setups.with_microphones(setup.changed(**values), names, reference, run))

    values = dict(setup) | {
        "microphones": list(setup.microphones.values()),
        "reference": setup.microphones.get(setup.reference or ""),
        "rows": list(setup.rows),
    }
    return Form(f"Run {run.number}" if run else "New run", rows, values, submit, then=then)


def value_form(recorder: Recorder, old: Logged | None, level: float | None = None) -> Form:
    """Corrects `old`, or else logs a whole run's Leq."""
    method = recorder.state.setup.method
    rows = [fields.level("level", recorder.procedure.entry, "The first value stays on record.")]
    if method in ("meter", "intervals"):
        rows.append(fields.duration("duration_s", "Duration", "How long the meter ran."))
    if method == "meter":
        rows += [fields.level(key, key.capitalize()).optional for key in ("l10", "lmax")]
    if method == "passby":
        rows.append(Measures(recorder.job.site.units).speed("speed_kmh", "Speed"))
        rows.append(fields.choice("vehicle", "Class", {v: vehicle_name(v) for v in VEHICLES}))
    usual = recorder.last.value.duration_s if recorder.last else round(recorder.watch.elapsed)
    usual = usual or setups.last_duration(recorder.job)
    values = dict(old.value) if old else {"duration_s": usual or None}

    def save(values: Values) -> None:
        if old:
            recorder.correct(old, Value.build(values))
        else:
            recorder.log(Value.build(values))

    key = old.reading.microphone if old else recorder.microphone
    title = f"{'Correct' if old else 'Log'} microphone {recorder.state.setup.microphones[key]}"
    first = "level" if level is None else "duration_s"
    intro = f"This replaces {plain(old.value.level)} dB. Esc keeps that." if old and level else ""
    values |= {"level": level} if level else {}
    return Form(title, rows, values, save, first=first, intro=intro)


def tally_form(recorder: Recorder) -> Form:
    from gaptui.meters.sheets.readings import parse_tally  # the file readers would slow the launch

    if recorder.state.setup.method != "checkoff":
        raise InputError("A tally belongs to a check-off run. Start one with n.")
    key, state = recorder.microphone, recorder.state
    if key in state.tallies:
        key = next((one for one in state.setup.microphones if not state.has_levels(one)), key)
    field = Field(
        "counts",
        "Level and count",
        "Such as 78:1 77:1 76:3, or a level and its count on each line. F2 saves.",
        parse_tally,
        lambda counts: " ".join(f"{plain(level)}:{count}" for level, count in counts),
        required=False,
        blank=(),
        multiline=True,
    )

    def preview(values: Values) -> str:
        stats = statistics([level for level, count in values["counts"] for _ in range(count)])
        return f"{plural(stats.samples, 'reading')}, Leq {db(stats.leq)}"

    def save(values: Values) -> None:
        recorder.add(entries.Tally.build({"microphone": key, **values}))

    old = recorder.state.tallies.get(key)
    title = f"Paper tally, microphone {recorder.state.setup.microphones[key]}"
    intro = "This microphone has a tally already: typing replaces it, the arrows edit it." * bool(
        old
    )
    values = {"counts": old.counts if old else None}
    return Form(title, [field], values, save, preview=preview, intro=intro)


def totals_form(recorder: Recorder, index: int, then: Then) -> Form:
    row = count_rows(recorder.state, recorder.counted_s)[index]
    measures = Measures(recorder.job.site.units)
    rows: Rows = [
        fields.duration("duration_s", "Time counted").optional,
        *(
            [
                fields.whole(vehicle, vehicle_name(vehicle).capitalize(), "As counted.").optional,
                measures.speed(f"{vehicle} speed", "speed", "Blank takes the others'.").optional,
            ]
            for vehicle in VEHICLES
        ),
    ]
    counted = {v: row.vehicles[v] or None for v in VEHICLES}
    counted_for = {"duration_s": row.duration_s if row.duration_s >= 1 else None}
    if index and not row.total and (earlier := recorder.state.totals.get(index - 1)):
        counted_for["duration_s"] = earlier.duration_s or counted_for["duration_s"]
    before = counted | counted_for | {f"{v} speed": s for v, s in row.speeds_kmh.items()}

    def save(values: Values) -> None:
        old = recorder.state.totals.get(index)
        speeds = {
            v: speed
            for v in VEHICLES
            if (speed := values[f"{v} speed"])
            and (speed != row.speeds_kmh.get(v) or (old and v in old.speeds_kmh))
        }
        totals: Values = {"row": index, "speeds_kmh": speeds}
        # Typing only a speed must not freeze a count that is still being keyed.
        if row.typed or any(values[key] != value for key, value in (counted | counted_for).items()):
            vehicles = {v: values[v] for v in VEHICLES if values[v] is not None}
            totals |= {"vehicles": vehicles, "duration_s": values["duration_s"]}
        recorder.add(entries.Totals.build(totals))

    intro = "Totals typed here replace the keyed count of this row."
    first = VEHICLES[0] if index and counted_for["duration_s"] else None
    return Form(f"Traffic, {row.name}", rows, before, save, then=then, intro=intro, first=first)


def names_form(job: Job, run: Run) -> Form:
    """For levels that were written under the wrong microphone."""
    names = run.state.setup.microphones
    known = ", ".join(receiver.name for receiver in job.site.receivers[:12])
    hint = "Where this meter really stood. " + f"The site has: {known}." * bool(known)
    rows = [fields.text(key, f"Levels under {name}"[:20], hint) for key, name in names.items()]
    intro = "To swap two microphones, give each the other's name."
    save = partial(setups.rename_microphones, job, run)
    return Form(f"Microphones of run {run.number}", rows, names, save, intro=intro)


def event_form(sheet: MinuteSheet) -> Form:
    names, old = sheet.state.setup.microphones, sheet.state.events.get(sheet.row)
    rows = [
        fields.whole("row", sheet.noun, "The row that it fell in.", 1, MOST_ROWS),
        fields.text("text", "Event", "Such as dog or aircraft. Empty removes it.").optional,
        fields.text(
            "at", "Leave out at", f"all, or any of: {', '.join(names.values())}. Empty keeps it."
        ).optional,
    ]

    def save(values: Values) -> None:
        typed = [name.strip() for name in values["at"].split(",") if name.strip()]
        sheet.note(values["row"], values["text"], typed)

    at = ", ".join(names[key] for key in old.left_out if key in names) if old else "all"
    values = {"row": sheet.row, "text": old.text if old else "", "at": at}
    return Form("Event", rows, values, save, first="text")
