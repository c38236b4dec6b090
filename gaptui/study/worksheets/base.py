"""What a worksheet is: its inputs, kept as typed, and what it works out from them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gaptui.errors import InputError, suggest
from gaptui.files.paths import argument_path
from gaptui.job.job import Job
from gaptui.job.run import Run
from gaptui.job.site import JobSite
from gaptui.meters.series import Choices, Series
from gaptui.numbers import db, parse_level
from gaptui.site.units import Quantity, Unit, Units, unit
from gaptui.study.design.shadow_zone import Zone
from gaptui.study.results import logs
from gaptui.study.results.microphones import MicrophoneResult, microphone_result
from gaptui.study.results.runs import RunResult, run_result

_RUN = re.compile(r"run\s*(\d{1,6})\s*(.*)", re.IGNORECASE)
RUN_HINT = "A level, or a run's Leq as 'run 2' or 'run 2 inside'."


@dataclass
class Context:
    """Where typed values may come from: a job's runs in the app, files on the command line."""

    units: Units = "metric"
    job: Job | None = None
    site: JobSite | None = None  # of the job, where it is not the one being worked at
    choices: Choices = field(default_factory=Choices)
    leave_out_flagged: bool = False
    notes: list[str] = field(default_factory=list)  # what each reference stood for
    warnings: list[str] = field(default_factory=list)

    def microphone(self, text: str) -> tuple[Run, str] | None:
        if not (self.job and (found := _RUN.fullmatch(text))):
            return None
        if not 0 < int(found[1]) <= len(self.job.runs):
            raise InputError(f"The job has no run {found[1]}.")
        run = self.job.runs[int(found[1]) - 1]
        keys = run.state.setup.keys_by_name
        if (name := found[2] or (next(iter(keys)) if len(keys) == 1 else "")) not in keys:
            raise InputError(f"Name one of run {run.number}'s microphones. {suggest(name, keys)}")
        if reason := run.state.set_aside or run.state.meters_aside.get(keys[name]):
            self.warnings.append(f"Run {run.number} {name} is set aside: {reason}.")
        return run, keys[name]

    def level(self, text: str) -> float:
        if not (source := self.microphone(text)):
            return parse_level(text)
        if (leq := microphone_result(source[0].state, source[1]).leq) is None:
            raise InputError(f"'{text}' has no Leq.")
        self.notes.append(f"The Leq of {text} is {leq:.2f} dBA.")
        return leq

    def log(self, text: str, by_the_clock: bool) -> Series:
        """The rows that count."""
        if self.job:
            source = self.microphone(text)
            if not (track := source and logs.track(source[0].state, source[1])):
                raise InputError(
                    "Import the log into a run first (Measure, i), then name it: run 1."
                )
            series, clocked = track.series.where(track.kept), track.log.clocked
        else:
            from gaptui.meters.reader import read_levels

            levels = read_levels(argument_path(text), self.choices)
            if levels.series is None or levels.weighting not in ("A", None):
                raise InputError(f"{text}: this needs an A-weighted log with times.")
            self.notes.append("Log: " + "; ".join(f"{k}: {v}" for k, v in levels.how.items()) + ".")
            self.warnings += levels.warnings
            self.warnings += (
                [] if levels.weighting else ["The log states no weighting; A is assumed."]
            )
            series, clocked = levels.series, levels.clocked
            if self.leave_out_flagged:
                series = series.where(series.flags == 0)
            elif series.flags.any():
                self.warnings.append(
                    "Rows that the meter marked as overloaded or excluded are kept."
                )
        if not len(series.level) or (by_the_clock and not clocked):
            raise InputError(f"{text} has no rows with a time of day.")
        return series


@dataclass(frozen=True)
class Input:
    key: str
    label: str
    hint: str
    parse: Callable[[str, Context], Any]
    quantity: Quantity | None = None
    symbol: str = ""
    default: str | None = None  # None: it must be given. "": it may be left out.
    choices: Mapping[str, str] | None = None
    many: bool = False  # a list, given after the flags on the command line if it is the first

    def unless(self, default: str = "") -> "Input":
        return replace(self, default=default)

    def read(self, text: str, context: Context) -> Any:
        if not (text := text.strip() or self.default or ""):
            if self.default is None:
                raise InputError("This is needed. Give it a value.")
            return None
        return self.parse(text, context)


def words(text: str) -> list[str]:
    """Split at spaces and semicolons, and at commas that cannot be decimal ones."""
    if re.search(r"(?i)run", text):
        return [part.strip() for part in re.split(r"[;,]", text) if part.strip()]
    decimal = r"[^,]*,?[^,]*"
    parts = [part.strip(",") for part in re.split(r"[;\s]+", text)]
    return [
        word
        for part in parts
        for word in ([part] if re.fullmatch(decimal, part) and "." not in part else part.split(","))
        if word
    ]


def level(key: str, label: str, hint: str = "") -> Input:
    return Input(
        key, label, hint or RUN_HINT, lambda text, context: context.level(text), symbol="dB"
    )


def levels(key: str, label: str, hint: str, fewest: int = 1, most: int = 10_000) -> Input:
    def parse(text: str, context: Context) -> list[float]:
        found = [context.level(word) for word in words(text)]
        if not fewest <= len(found) <= most:
            wanted = fewest if fewest == most else f"{fewest} or more"
            raise InputError(f"Give {wanted} levels with spaces between, not {len(found)}.")
        return found

    return Input(key, label, hint, parse, many=True)


def number(
    key: str,
    label: str,
    hint: str,
    low: float,
    high: float,
    of: Quantity | None = None,
    symbol: str = "",
) -> Input:
    """The limits are metric."""

    def parse(text: str, context: Context) -> float:
        within = unit(of, context.units) if of else Unit(symbol)
        return within.within(text, low, high)

    return Input(key, label, hint, parse, of, symbol)


def numbers(key: str, label: str, hint: str, low: float, high: float) -> Input:
    one = number(key, label, hint, low, high)
    return replace(
        one, many=True, parse=lambda text, c: [one.parse(w, c) for w in words(text) or [text]]
    )


def choice(key: str, label: str, hint: str, choices: Mapping[str, str]) -> Input:
    def parse(text: str, _: Context) -> str:
        if text.lower() not in choices:
            raise InputError(f"'{text}' is not known. {suggest(text, choices)}")
        return text.lower()

    return Input(key, label, hint, parse, default=next(iter(choices)), choices=choices)


def log(by_the_clock: bool) -> Input:
    hint = "A run with an imported log, such as 'run 1'; on the command line, the log's file."
    return Input(
        "log", "Or from a log", hint, lambda text, c: c.log(text, by_the_clock), default=""
    )


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    value: float | None
    symbol: str = "dBA"
    places: int = 1

    @property
    def text(self) -> str:
        if self.value is None:
            return "cannot be determined"
        digits = db(self.value) if self.places == 1 else f"{self.value:.{self.places}f}"
        return f"{digits} {self.symbol}".strip()


@dataclass(frozen=True)
class Outcome:
    figures: Sequence[Figure]
    working: Sequence[str]
    warnings: Sequence[str] = ()
    zone: Zone | None = None

    @property
    def summary(self) -> str:
        return "; ".join(f"{figure.label} {figure.text}" for figure in self.figures[:3])


@dataclass(frozen=True)
class Worksheet:
    key: str
    title: str
    source: str
    inputs: Sequence[Input]
    compute: Callable[..., Outcome]  # takes the context, then each input by its key
    from_job: Callable[[Job], dict[str, str]] = lambda _: {}

    def work(self, typed: Mapping[str, str], context: Context) -> Outcome:
        values = {}
        for one in self.inputs:
            try:
                values[one.key] = one.read(typed.get(one.key, ""), context)
            except InputError as error:
                name = one.label if context.job else f"--{one.key.replace('_', '-')}"
                raise InputError(f"{one.label if one.many else name}: {error}") from None
        outcome = self.compute(context, **values)
        return replace(
            outcome,
            working=[f"{self.source}.", *context.notes, *outcome.working],
            warnings=[*context.warnings, *outcome.warnings],
        )


def one_of(**ways: object) -> None:
    if sum(way is not None for way in ways.values()) != 1:
        raise InputError(f"Give just one of: {', '.join(ways).replace('_', ' ')}.")


def kept_levels(job: Job) -> list[tuple[RunResult, MicrophoneResult]]:
    """All that a worksheet may fill itself from: the road's levels at this site, oldest first."""
    runs = (run_result(job, run) for run in job.here.runs)
    return [
        (run, one)
        for run in runs
        if not run.set_aside and run.phase != "background"
        for one in run.microphones
        if one.leq is not None and not one.set_aside and one.name not in job.settings.left_out
    ]
