"""The level that the office's own model gives for a microphone in a run."""

from dataclasses import dataclass

from gaptui.job.entries import Column, OfficeResults, Phase
from gaptui.numbers import db, signed_db
from gaptui.predict.result import ReceiverLevels
from gaptui.study.results.microphones import MicrophoneResult
from gaptui.study.results.runs import RunResult

COLUMNS: dict[Column, str] = {"no_barrier": "No Barrier", "with_barrier": "With Barrier"}


@dataclass(frozen=True)
class OfficePrediction:
    level: float | None
    source: str  # the program, the file and the column; or why there is no level
    estimate: bool = False
    working: str = ""


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def receiver_for(results: OfficeResults, microphone: str) -> str | None:
    """The one that it was paired with, or else the only one of its name."""
    if microphone in results.pairs or microphone in results.levels:
        return results.pairs.get(microphone, microphone)
    alike = [name for name in results.levels if _folded(name) == _folded(microphone)]
    return alike[0] if len(alike) == 1 else None


def column_for(results: OfficeResults, phase: Phase | None, receiver: str) -> Column | None:
    """None where a run with no phase has to be asked about."""
    if phase is not None:
        return "with_barrier" if phase == "after" else "no_barrier"
    bare, walled = results.levels[receiver]
    return results.column or ("no_barrier" if walled in (bare, None) else None)


def looked_up(results: OfficeResults, microphone: str, phase: Phase | None) -> OfficePrediction:
    table = results.source + f", sheet {results.sheet}" * bool(results.sheet)
    if (receiver := receiver_for(results, microphone)) is None:
        return OfficePrediction(None, f"no receiver of {table} is paired with it")
    if (column := column_for(results, phase, receiver)) is None:
        return OfficePrediction(None, f"its run has no phase, and the columns of {table} differ")
    if (level := results.levels[receiver][column == "with_barrier"]) is None:
        return OfficePrediction(None, f"{table} has no {COLUMNS[column]} level for {receiver}")
    source = f"{results.program}, {table}, {COLUMNS[column]}"
    return OfficePrediction(level, source, working=f"{source}, receiver {receiver}: {db(level)}.")


def attached(run: RunResult, one: MicrophoneResult) -> OfficePrediction | None:
    """A typed level comes before the run's table."""
    if (typed := one.office_level) and typed.level is not None:
        source = f"{typed.program}, typed"
        return OfficePrediction(typed.level, source, working=f"{source}: {db(typed.level)}.")
    return looked_up(run.office, one.name, run.phase) if run.office else None


def estimated(
    results: OfficeResults,
    microphone: str,
    phase: Phase | None,
    theirs: ReceiverLevels,
    counted: ReceiverLevels,
) -> OfficePrediction:
    """The office's level, moved by the ratio that `tnm` gives between the two traffics."""
    found, receiver = looked_up(results, microphone, phase), receiver_for(results, microphone)
    if found.level is None or receiver is None:
        return found
    change = counted.leq_no_barrier - theirs.leq_no_barrier
    if column_for(results, phase, receiver) == "with_barrier":
        change = counted.leq - theirs.leq
    working = (
        f"{found.working} That is for the period '{results.period}'. By gaptui's tnm the count "
        f"changes it by {signed_db(change)} dB. Roadways that were not counted keep that period's "
        "traffic."
    )
    source = f"an estimate from {found.source}, to be confirmed in TNM"
    return OfficePrediction(found.level + change, source, True, working)
