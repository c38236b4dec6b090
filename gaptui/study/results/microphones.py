"""One microphone's result in one run."""

from dataclasses import dataclass, field

from gaptui.field.checkoff import far_from_rest
from gaptui.field.screening import beyond_two_deviations
from gaptui.job.entries import Check, Meter, OfficeLevel
from gaptui.job.run import Logged, RunState
from gaptui.study.results.procedures import PROCEDURES, Levels
from gaptui.study.results.sharing import Timeline, timeline


@dataclass(frozen=True)
class MicrophoneResult:
    key: str
    name: str
    is_reference: bool
    levels: Levels
    logged: tuple[Logged, ...]  # the spoiled ones too
    flagged: frozenset[float]
    check: Check
    meter: Meter
    set_aside: str | None
    office_level: OfficeLevel | None  # as typed
    timeline: Timeline | None = field(compare=False)

    @property
    def leq(self) -> float | None:
        return self.levels.statistics.leq

    @property
    def doubted(self) -> list[Logged]:
        """The kept readings that the verdict asks to have looked at."""
        kept = [one for one in self.logged if not one.spoiled]
        by_interval = [one.value.level for one in kept if one.value.duration_s]
        odd = self.flagged | {by_interval[n] for n in beyond_two_deviations(by_interval)}
        return [one for one in kept if one.value.level in odd and not self.set_aside]


def microphone_result(state: RunState, key: str) -> MicrophoneResult:
    levels = PROCEDURES[state.setup.method].levels(state, key)
    return MicrophoneResult(
        key,
        state.setup.microphones[key],
        key == state.setup.reference,
        levels,
        tuple(state.readings_of(key)),
        frozenset(() if key in state.logs or levels.classes else far_from_rest(levels.readings)),
        state.sheet.checks.get(key, Check()),
        state.sheet.meter_at(key),
        state.meters_aside.get(key),
        state.office_levels.get(key),
        timeline(state, key) if len(state.setup.microphones) > 1 else None,
    )
