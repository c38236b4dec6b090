"""The parts of the Measure screen. Each draws what it is given, and decides nothing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from textual.content import Content
from textual.widget import Widget

from gaptui.field.checkoff import L10Test
from gaptui.job.run import Logged
from gaptui.numbers import clock, db, plain
from gaptui.site.units import Units, unit
from gaptui.site.vehicles import VEHICLES, Vehicle, vehicle_name
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.counts import CountRow, count_rows
from gaptui.study.results.microphones import MicrophoneResult, microphone_result
from gaptui.study.results.runs import run_result
from gaptui.ui.chrome import clickable
from gaptui.ui.place import TONES

VEHICLE_KEYS = ("qwert", "asdfg")
_CLASSES = ("auto", "medium", "heavy", "bus", "m.cycle")
_TALLY_COLUMN = 19
_ROOMY = 10  # lines, from which the count also shows its hourly volumes and speeds


@dataclass
class Passing:
    """The vehicle whose maximum comes next, in a pass-by survey."""

    vehicle: Vehicle = "auto"
    speed_kmh: float | None = None


class Panel(Widget):
    """A box whose size does not depend on its text, so that a change needs no new layout."""

    def __init__(self) -> None:
        super().__init__(classes="box")
        self._text, self._title = Content(), ""

    def put(self, title: str, lines: Sequence[Content | str]) -> None:
        if title != self._title:
            self._title, self.border_title = title, Content(title)
        text = Content("\n").join(lines)
        if not text.is_same(self._text):
            self._text = text
            self.refresh()

    def render(self) -> Content:
        return self._text


class EntryPanel(Panel):
    def show(
        self,
        recorder: Recorder | None,
        result: MicrophoneResult | None,
        typed: str,
        passing: Passing,
    ) -> None:
        field = Content.styled(f" {typed + '_':<7}", "bold reverse")
        if recorder is None or result is None:
            self.put(
                "No run yet", [field, "Type a level and Enter to start,", "or n to set one up."]
            )
            return
        title = f"{recorder.procedure.entry} {len(result.levels.readings) + 1}"
        title += f" of {result.levels.target}" if result.levels.target else ""
        if recorder.state.finished or not recorder.pace_s:
            title = recorder.procedure.entry
        if recorder.state.setup.method == "passby":
            speeds, name = unit("speed", recorder.job.site.units), vehicle_name(passing.vehicle)
            title = f"Speed of the {name}, {speeds.symbol}"
            if passing.speed_kmh:
                title = f"Maximum, {name} at {speeds.text(passing.speed_kmh, 0)}"
        elif len(recorder.state.setup.microphones) > 1:
            title += f", mic {result.name}"
        words, share = pacer(recorder, recorder.due)
        width = max(10, self.content_size.width or 38)
        bar = Content.styled(("■" * round(share * width)).ljust(width, "·"), "$primary")
        last = [_brief(one, one.value.level in result.flagged) for one in result.logged[-8:]]
        while len(last) > 1 and len("  ".join(last)) > width - 6:
            last.pop(0)
        self.put(title, [Content.assemble(field, "  ", words), bar, f"last: {'  '.join(last)}"])


def _brief(one: Logged, flagged: bool) -> str:
    level = plain(one.value.level)
    return f"({level} {one.spoiled[:10]})" if one.spoiled else level + "?" * flagged


def pacer(recorder: Recorder, due: bool) -> tuple[Content, float]:
    """The pacer in words, and how much of the slot has gone."""
    state, elapsed, pace = recorder.state, recorder.watch.elapsed, recorder.pace_s
    if state.finished:
        return Content.styled("finished" + f", {clock(elapsed)}" * (elapsed >= 1), "bold"), 0.0
    if not recorder.watch.running:
        if state.started:
            return Content.styled(f"PAUSED at {clock(elapsed)}; p resumes", "bold $warning"), 0.0
        if state.setup.method == "log":
            return Content("from logs; i shows them"), 0.0
        if state.setup.method == "meter":
            return Content("as the meter shows it"), 0.0
        return Content("ready; p starts the clock"), 0.0
    if pace is None:
        return Content(f"running, {clock(elapsed)}"), 0.0
    share = elapsed % pace / pace
    if due:
        return Content.assemble(("READ NOW", "bold $primary"), f"  {clock(elapsed)}"), share
    return Content(f"next in {math.ceil(pace - elapsed % pace)} s  {clock(elapsed)}"), share


def standing(recorder: Recorder | None, result: MicrophoneResult | None) -> Content:
    """The figures so far, in words."""
    if recorder is None or result is None:
        return Content()
    stats, test = result.levels.statistics, result.levels.test
    if recorder.state.setup.method == "passby":
        return Content(f"Class key; speed, Enter; level, Enter.\n{result.levels.progress}.")
    lines = [Content(f"Leq {db(stats.leq)}  L10 {plain(stats.l10, 1)}")]
    lines[0] += f"  max {plain(stats.lmax, 1)}  min {plain(stats.lmin, 1)}"
    if stats.l50 is not None:
        lines.append(Content(f"L50 {plain(stats.l50, 1)}    L90 {plain(stats.l90, 1)}"))
    tone = TONES["good" if test.outcome == "pass" else "warning"] if test and test.tested else ""
    lines.append(Content.assemble((result.levels.progress, tone)))
    if recorder.state.finished:
        verdict = run_result(recorder.job, recorder.run).standing
        tone = TONES["good" if verdict == "keep" else "warning"]
        lines.append(Content.styled(f"Verdict: {verdict} (ctrl+r says why)", tone))
    for key in (
        recorder.state.setup.microphones if len(recorder.state.setup.microphones) > 1 else ()
    ):
        one = result if key == result.key else microphone_result(recorder.state, key)
        done = " done" if one.levels.test and one.levels.test.outcome == "pass" else ""
        mark = ">" if one is result else " "
        count = len(one.levels.readings)
        lines.append(Content(f"{mark}{one.name[:12]:<12} Leq {db(one.leq):<5} n {count}{done}"))
    return Content("\n").join(lines)


class TallyPanel(Panel):
    def __init__(self) -> None:
        super().__init__()
        self._result: MicrophoneResult | None = None

    def on_resize(self) -> None:
        self.show(self._result)

    def show(self, result: MicrophoneResult | None) -> None:
        self._result = result
        width, height = self.content_size
        if result is None or not result.levels.readings or not height:
            self.put("Tally, dBA", [])
            return
        levels = np.floor(np.add(result.levels.readings, 0.5)).astype(int)
        top = int(levels.max())
        span = top - int(levels.min()) + 1
        columns = 1 if span <= height else max(1, width // _TALLY_COLUMN)
        step = math.ceil(span / (height * columns))
        counts = np.bincount((top - levels) // step).tolist()
        marks = _marks(result.levels.test, top, step)
        digits, most = len(str(top)), max(counts)
        room = max(1, width // columns - digits - len(str(most)) - 10)
        rows = []
        for index, count in enumerate(counts):
            bar = "■" * math.ceil(count * min(1, room / most)) + f" {count}" if count else ""
            text = f"{top - index * step:>{digits}} {bar:<{room + len(str(most)) + 1}} "
            rows.append(Content.assemble(text, (f"{marks.get(index, ''):<7}", "bold")))
        lines = [Content().join(rows[line::height]) for line in range(min(height, len(rows)))]
        self.put("Tally, dBA" + (f" ({step} dB a row)" if step > 1 else ""), lines)


def _marks(test: L10Test | None, top: int, step: int) -> dict[int, str]:
    named = {"<limit": test.lower, "<limit ": test.upper, "<L10": test.l10} if test else {}
    return {
        (top - math.floor(level + 0.5)) // step: name
        for name, level in named.items()
        if level is not None
    }


def _hourly_lines(rows: Sequence[CountRow], units: Units) -> list[Content | str]:
    speeds = unit("speed", units)

    def hourly(row: CountRow, vehicle: Vehicle) -> str:
        return f"{row.per_hour(vehicle):.0f}" if row.duration_s >= 10 else "-"

    def speed(row: CountRow, vehicle: Vehicle) -> str:
        return speeds.number(row.speeds_kmh.get(vehicle), 0)

    lines: list[Content | str] = []
    for heading, cell in (("Vehicles an hour", hourly), (f"Speed, {speeds.symbol}", speed)):
        lines += ["", Content.styled(heading, "bold")]
        for row in rows:
            lines.append(f"{row.name[:14]:<17}" + "".join(f"{cell(row, v):<10}" for v in VEHICLES))
    return lines


class TrafficPanel(Panel):
    def show(self, recorder: Recorder | None, first_row: int) -> None:
        lines: list[Content | str] = [
            " " * 15 + "".join(f"{c:<10}" for c in _CLASSES) + " per hour"
        ]
        if recorder is None:
            self.put("Traffic", [*lines, "", ""])
            return
        rows = count_rows(recorder.state, recorder.counted_s)
        for keys, row in zip(VEHICLE_KEYS, rows[first_row:], strict=False):
            cells = [
                Content.assemble(
                    (key, "bold reverse"),
                    clickable(f" {row.vehicles[vehicle]:<8}", f"screen.count('{key}')"),
                )
                for key, vehicle in zip(keys, VEHICLES, strict=True)
            ]
            hourly = f"{row.per_hour():.0f}" if row.duration_s >= 10 else "-"
            name = Content(row.name).truncate(14, ellipsis=True, pad=True)
            lines.append(Content.assemble(name, " ", *cells, f"{hourly:>9}"))
        counting = recorder.state.counting and recorder.watch.running
        title = f"Traffic, {'counting' if counting else 'stopped at'} {clock(recorder.counted_s)}"
        if not counting and not recorder.counted_s:
            title = "Traffic: a vehicle's key starts the count"
        if any(row.typed for row in rows):
            title = "Traffic, from typed totals"
        if len(rows) > len(VEHICLE_KEYS):
            title += f"; rows {first_row + 1}-{min(first_row + 2, len(rows))} of {len(rows)}, Tab"
        if self.content_size.height > _ROOMY:
            keyed = rows[first_row : first_row + len(VEHICLE_KEYS)]
            lines += _hourly_lines(keyed, recorder.job.site.units)
        self.put(title, lines)

    def show_survey(self, result: MicrophoneResult, passing: Passing, units: Units) -> None:
        found = {one.vehicle: one for one in result.levels.classes}
        rows: list[list[Content | str]] = [
            [f"{name:<12}"] for name in ("", "energy mean", "for ±1 dB")
        ]
        for key, vehicle, name in zip(VEHICLE_KEYS[0], VEHICLES, _CLASSES, strict=True):
            one = found[vehicle].one_speed if vehicle in found else None
            count = len(found[vehicle].samples) if vehicle in found else 0
            style = "bold underline" if vehicle == passing.vehicle else ""
            rows[0].append(
                Content.assemble((key, "bold reverse"), (f" {f'{name} {count}':<11}", style))
            )
            at = (
                f"{db(one.energy_mean)} @ {unit('speed', units).number(one.speed_kmh, 0)}"
                if one
                else "-"
            )
            needed = (
                "-" if not one else f"{one.still_needed} more" if one.still_needed else "enough"
            )
            rows[1].append(f"{at:<13}")
            rows[2].append(f"{needed:<13}")
        self.put("Pass-bys", [Content.assemble(*row) for row in rows])
