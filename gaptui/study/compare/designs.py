"""Each receiver as built and then under each design, all in the same hour."""

from collections.abc import Iterator
from dataclasses import dataclass

from gaptui.predict.result import ReceiverLevels
from gaptui.study.compare.comparison import Comparison
from gaptui.study.compare.criteria import CARRIED_OVER
from gaptui.study.compare.decision import Gain, Judged
from gaptui.study.compare.receivers import Row


@dataclass(frozen=True)
class DesignRow:
    design: str  # its name, or "as built"
    row: Row
    raw: ReceiverLevels
    adjusted: ReceiverLevels  # by the site fit or the calibration
    change: float | None  # in the adjusted level, from the site as built
    judged: Judged | None  # None with no activity category

    @property
    def carried_over(self) -> Gain | None:
        """The field loss as built with the design's change, where the criteria take that."""
        gain = self.judged.gain if self.judged else None
        return gain if gain and gain.basis == CARRIED_OVER else None


def design_rows(comparison: Comparison) -> Iterator[DesignRow]:
    cases = [
        (None, "as built", comparison.rows, comparison.assessment),
        *((one.key, one.name, one.rows, one.assessment) for one in comparison.designs),
    ]
    judged = {(key, one.receiver.name): one for key, *_, found in cases for one in found.judged}
    for index, built in enumerate(comparison.rows):
        for key, name, rows, _ in () if built.is_reference else cases:
            row = rows[index]
            now, was = comparison.expected(row, key), comparison.expected(built)
            if now and row.expected:
                change = now.leq - was.leq if key and was else None
                yield DesignRow(name, row, row.expected, now, change, judged.get((key, row.name)))
