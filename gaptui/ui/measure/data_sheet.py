"""A run's data sheet: calibration checks, weather, instruments and time."""

from collections.abc import Callable, Iterable

from gaptui.job.entries import Check, Meter, Sheet
from gaptui.study.recording.recorder import Recorder
from gaptui.study.recording.setups import instruments, without_another_days
from gaptui.study.results.runs import started
from gaptui.study.results.site_requirements import site_requirements, stand_ins
from gaptui.study.results.wording import WIND_ANGLES
from gaptui.ui import fields
from gaptui.ui.fields import UNSET, Field, Measures
from gaptui.ui.form import Form, Rows, Values

_CLOUDS = ("clear", "partly cloudy", "overcast", "clear night")
_CLOUD_HINT = "Partly cloudy is 50 to 80 % of the sky; overcast is more."


def _short(name: str, most: int) -> str:
    """Names tend to differ at their ends."""
    return name if len(name) <= most else f"{name[: most - 4]}…{name[-3:]}"


def _meter_row(key: str, label: str, known: list[Meter]) -> list[Field]:
    serials = ", ".join(one.serial for one in known if one.serial)
    hint = f"Alone, one of the project's fills in the rest: {serials}." if serials else ""
    return [
        fields.text(f"model {key}", label, "Its make and model.").optional,
        fields.text(f"serial {key}", "serial", hint).optional,
        fields.day(f"calibrated {key}", "lab", "Its last laboratory calibration.").optional,
    ]


def _meter(typed: Meter, was: Meter, known: list[Meter]) -> Meter:
    """Another of the project's serial numbers brings that meter's details with it."""
    same = [one for one in known if one.serial == typed.serial != was.serial and one.serial]
    fresh = {key: value for key, value in typed if value and value != getattr(was, key)}
    return same[0].changed(**fresh) if same else typed


def _site_rows(recorder: Recorder) -> list[Field]:
    """The manual's site requirements that the geometry does not settle."""
    state, site = recorder.state, recorder.job.site_of(recorder.run).built
    rows = []
    if state.setup.phase == "unshielded" and len(site.receivers) > 1:
        hint = "A receiver that marks the unshielded place lets the geometry check it."
        for key, behind in stand_ins(site, state).items():
            others = {one.name: one.name for one in site.receivers if one is not behind}
            label = f"{_short(state.setup.microphones[key], 11)} stood at"
            rows.append(fields.choice(f"stood {key}", label, {None: "no receiver"} | others, hint))
    answers = UNSET | {True: "yes", False: "no"}
    return rows + [
        fields.choice(f"site {one.key}", one.label, answers, f"{one.text} ({one.section}).")
        for one in site_requirements(site, state)
        if not one.fact
    ]


def _taken(values: Values, prefix: str) -> Values:
    taken = {key: values.pop(key) for key in list(values) if key.startswith(prefix)}
    return {key.removeprefix(prefix): value for key, value in taken.items() if value is not None}


def _as_the_form_has_it(sheet: Sheet, microphones: Iterable[str]) -> Sheet:
    return sheet.changed(
        meter="",
        checks={key: sheet.checks.get(key, Check()) for key in microphones},
        meters={key: sheet.meter_at(key) for key in microphones},
    )


def sheet_form(
    recorder: Recorder, closing: bool = False, then: Callable[[], object] | None = None
) -> Form:
    sheet, microphones = recorder.state.sheet, recorder.state.setup.microphones
    measures = Measures(recorder.job.site.units)
    known, start = instruments(recorder.job), started(recorder.run)
    hint = "What the meter reads with the calibrator on."

    def check(when: str, key: str, label: str | None = None) -> Field:
        whose = f"Cal. {when} {_short(microphones[key], 8)}"
        label = label or (whose if len(microphones) > 1 else f"Calibration {when}")
        return fields.level(
            f"{when} {key}", label, f"At {microphones[key]}, {when} the run. {hint}"
        ).optional

    # Enter must not lead from one closing check into the next microphone's opening one.
    ending = closing and any(one.before for one in sheet.checks.values())
    early: Rows = [[check("before", key), check("after", key, "after")] for key in microphones]
    rows: Rows = [
        *([check("after", key) for key in microphones] if ending else early),
        [
            measures.speed("wind_kmh", "Wind", "The strongest in the run.", 0).optional,
            fields.choice("wind_angle", "blowing", UNSET | WIND_ANGLES).unless("wind_kmh", "0"),
        ],
        [
            fields.number(
                "temperature_c", "Temperature", "", -60, 65, measures.of("temperature")
            ).optional,
            fields.number("humidity", "humidity", "", 0, 100, "%").optional,
        ],
        fields.choice("wet_road", "Road", UNSET | {False: "dry", True: "wet"}),
        fields.choice("cloud", "Cloud", UNSET | {one: one for one in _CLOUDS}, _CLOUD_HINT),
        *_site_rows(recorder),
        fields.text("operator", "Operator").optional,
        *(
            _meter_row(
                key, f"Meter, {_short(name, 13)}" if len(microphones) > 1 else "Meter", known
            )
            for key, name in microphones.items()
        ),
        fields.text("calibrator", "Calibrator").optional,
        fields.choice("response", "Response", UNSET | {"slow": "slow", "fast": "fast"}),
        fields.when("started", "Measured from", start),
        fields.text("notes", "Notes").optional,
        *(check("before", key) for key in microphones if ending),
    ]

    def save(values: Values) -> None:
        checks = {
            key: {when: values.pop(f"{when} {key}") for when in ("before", "after")}
            for key in microphones
        }
        typed = {
            key: Meter.build({part: values.pop(f"{part} {key}") for part in Meter.model_fields})
            for key in microphones
        }
        meters = {key: _meter(one, sheet.meter_at(key), known) for key, one in typed.items()}
        # Left alone, the time goes on following the run's clock or its logs.
        values["started"] = sheet.started if values["started"] == start else values["started"]
        answers, stood = _taken(values, "site "), _taken(values, "stood ")
        values |= {"checks": checks, "meters": meters, "site_answers": answers, "stood_at": stood}
        filled = without_another_days(recorder.job, recorder.run, Sheet.build(values))
        if filled != _as_the_form_has_it(sheet, microphones):
            recorder.add(filled)

    values = dict(sheet) | {
        f"{when} {key}": level for key, check in sheet.checks.items() for when, level in check
    }
    values |= {f"{part} {key}": v for key in microphones for part, v in sheet.meter_at(key)}
    values |= {f"site {key}": answer for key, answer in sheet.site_answers.items()}
    values |= {f"stood {key}": name for key, name in sheet.stood_at.items()}
    values["started"] = start
    intro = "Calibration checks and the weather. Esc skips this; h brings it back."
    title = f"Data sheet, run {recorder.run.number}"
    return Form(title, rows, values, save, then=then, intro=intro)
