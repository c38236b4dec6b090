"""The forms of a run: its setup, data sheet, typed levels and typed traffic."""

from collections.abc import Callable
from typing import get_args

from gaptui.errors import InputError
from gaptui.field.checkoff import statistics
from gaptui.job import entries
from gaptui.job.entries import Phase, Setup, Sheet, Value
from gaptui.job.job import Job
from gaptui.job.run import Logged, Run
from gaptui.numbers import db, plain, plural
from gaptui.site.parts import is_reference_name
from gaptui.site.vehicles import VEHICLES, vehicle_name
from gaptui.study.compare.wording import WIND_ANGLES
from gaptui.study.recording import setups as planning
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.counts import count_rows
from gaptui.study.results.procedures import PROCEDURES
from gaptui.ui import fields
from gaptui.ui.fields import Field, Measures
from gaptui.ui.form import Form, Rows, Values

_UNSET = {None: "not set"}
Then = Callable[[], object] | None


def setup_form(job: Job, run: Run | None, save: Callable[[Setup], object], then: Then) -> Form:
    setup = run.state.setup if run else planning.next_setup(job)
    known = ", ".join(receiver.name for receiver in job.site.receivers[:12])
    rows: Rows = [
        fields.choice(
            "phase",
            "Phase",
            _UNSET | {phase: phase for phase in get_args(Phase)},
            "Before or after the wall; at a like site with no wall; or with no traffic.",
        ),
        fields.choice("method", "Method", {key: one.title for key, one in PROCEDURES.items()}),
        fields.names(
            "microphones",
            "Microphones",
            "Names with commas, in typing order. " + (f"The site has: {known}." if known else ""),
        ),
        fields.text("reference", "Reference", "Which of them is the reference, if any.").optional,
        fields.names(
            "rows", "Count rows", "Directions or lanes with commas; 'lanes' for each lane."
        ),
        [
            fields.duration("interval_s", "Interval", "For one Leq per interval."),
            Measures(setup.units)
            .speed("speed_kmh", "speed", "For pass-bys: the one surveyed. Empty takes the median.")
            .optional,
        ],
        fields.choice("confidence", "L10 test", {95: "95 %", 99: "99 %"}, "Its confidence."),
        fields.text("label", "Label", "Anything that helps you tell runs apart.").optional,
    ]

    def submit(values: Values) -> None:
        names, reference = values.pop("microphones"), values.pop("reference")
        if reference not in names and reference == setup.microphones.get(setup.reference or ""):
            reference = None
        if not reference:
            marked = [one.name for one in job.site.receivers if one.is_reference]
            reference = next((n for n in names if n in marked or is_reference_name(n)), None)
        if values["rows"] == ["lanes"]:
            if not job.site.lanes:
                raise InputError("The site has no lanes yet. Type their names instead.")
            values["rows"] = [lane.name for lane in job.site.lanes]
        save(planning.with_microphones(setup.changed(**values), names, reference, run))

    values = dict(setup) | {
        "microphones": list(setup.microphones.values()),
        "reference": setup.microphones.get(setup.reference or ""),
        "rows": list(setup.rows),
    }
    return Form(f"Run {run.number}" if run else "New run", rows, values, submit, then=then)


def sheet_form(recorder: Recorder, closing: bool = False, then: Then = None) -> Form:
    sheet, microphones = recorder.state.sheet, recorder.state.setup.microphones
    measures = Measures(recorder.job.site.units)
    hint = "What the meter reads with the calibrator on."

    def check(when: str, key: str, label: str | None = None) -> Field:
        whose = f"Calib. {when}, {microphones[key]}"[:20]
        label = label or (whose if len(microphones) > 1 else f"Calibration {when}")
        return fields.level(f"{when} {key}", label, f"{when.capitalize()} the run. {hint}").optional

    # Enter must not lead from one closing check into the next microphone's opening one.
    ending = closing and any(one.before for one in sheet.checks.values())
    early: Rows = [[check("before", key), check("after", key, "after")] for key in microphones]
    rows: Rows = [
        *([check("after", key) for key in microphones] if ending else early),
        [
            measures.speed("wind_kmh", "Wind", "The strongest in the run.", 0).optional,
            fields.choice("wind_angle", "blowing", _UNSET | WIND_ANGLES),
        ],
        [
            fields.number(
                "temperature_c", "Temperature", "", -60, 65, measures.of("temperature")
            ).optional,
            fields.number("humidity", "humidity", "", 0, 100, "%").optional,
        ],
        fields.choice("wet_road", "Road", _UNSET | {False: "dry", True: "wet"}),
        fields.choice(
            "cloud", "Cloud", _UNSET | {c: c for c in ("clear", "partly cloudy", "overcast")}
        ),
        fields.text("operator", "Operator").optional,
        fields.text("meter", "Meter", "Make, model and serial number.").optional,
        fields.text("calibrator", "Calibrator").optional,
        fields.choice("response", "Response", _UNSET | {"slow": "slow", "fast": "fast"}),
        fields.text("notes", "Notes").optional,
        *(check("before", key) for key in microphones if ending),
    ]

    def save(values: Values) -> None:
        checks = {
            key: {when: values.pop(f"{when} {key}") for when in ("before", "after")}
            for key in microphones
        }
        recorder.add(Sheet.build({**values, "checks": checks}))

    values = dict(sheet) | {
        f"{when} {key}": level for key, check in sheet.checks.items() for when, level in check
    }
    intro = "The calibrator's readings and the weather. Esc skips this; h brings it back."
    title = f"Data sheet, run {recorder.run.number}"
    return Form(title, rows, values, save, then=then, intro=intro)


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
    from gaptui.meters.paper import parse_tally  # the file readers would slow the launch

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
    return Form(f"Traffic, {row.name}", rows, before, save, then=then, intro=intro)
