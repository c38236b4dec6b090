"""The public Python API. These names are kept from release to release; all others may change."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from gaptui.errors import InputError
from gaptui.field import checkoff
from gaptui.field.checkoff import Statistics
from gaptui.meters.reader import read_levels
from gaptui.meters.series import Choices
from gaptui.numbers import check_level
from gaptui.predict.result import Prediction, ReceiverLevels
from gaptui.study.design.site_files import predict_named
from gaptui.study.results.file_levels import summarise

__all__ = [
    "InputError",
    "Prediction",
    "ReceiverLevels",
    "Statistics",
    "file_statistics",
    "predict",
    "statistics",
]


def statistics(readings: Iterable[float]) -> Statistics:
    """Of sound levels in dB, read at equal intervals."""
    return checkoff.statistics([check_level(float(level)) for level in readings])


def file_statistics(
    path: str | PathLike[str],
    *,
    column: str | None = None,
    sheet: str | None = None,
    monitor: str | None = None,
) -> tuple[Statistics, list[str]]:
    """Of a log, a summary, a tally or a list of readings, with the warnings about the file."""
    summary = summarise(read_levels(Path(path), Choices(column, sheet, monitor=monitor)))
    return summary.statistics, list(summary.warnings)


def predict(
    site: str | PathLike[str],
    *,
    model: str | None = None,
    calibration: str | None = None,
    fit: str | None = None,
) -> Prediction:
    """For a site file or a preset's name. With no model named, the geometry picks one."""
    return predict_named(Path(site), model, calibration, fit)[1]
