"""A job's site made ready for predictions that belong to no run."""

from dataclasses import dataclass

from gaptui.errors import InputError
from gaptui.job.job import Job
from gaptui.predict.engine import Progress
from gaptui.predict.models import MODELS, model_label, predict
from gaptui.predict.result import Prediction
from gaptui.site.calibration import Calibration
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.study.compare.calibration import apply_calibration
from gaptui.study.compare.comparison import Comparison, compare
from gaptui.study.compare.measurements import run_traffic, site_traffic


@dataclass(frozen=True)
class Outlook:
    """Each receiver of `site` names its traffic, and `period` serves for any other place."""

    site: Site
    period: str
    model: str
    calibration: Calibration | None

    def predict(self, site: Site, progress: Progress | None = None) -> Prediction:
        prediction = predict(site, self.model, progress)
        return apply_calibration(prediction, self.calibration) if self.calibration else prediction

    def at(self, receivers: list[Receiver], progress: Progress | None = None) -> Prediction:
        """For points already known to be clear of lanes and walls."""
        return self.predict(self.site.model_copy(update={"receivers": tuple(receivers)}), progress)

    @property
    def basis(self) -> str:
        calibration = f"calibration {self.calibration.name}" if self.calibration else "uncalibrated"
        return f"{model_label(self.model)}, {calibration}"


def outlook(job: Job, comparison: Comparison | None = None) -> Outlook:
    """With the site's own traffic where it has some, else with the last usable count."""
    site, comparison = job.site, comparison or compare(job)
    if not site.lanes and not site.tracks:
        raise InputError("The site has no lanes yet. Describe it first (F6).")
    runs = [run for run in comparison.runs if not run.set_aside and run.phase != "background"]
    runs = runs if MODELS[comparison.model].hourly else []
    traffic = dict(site.traffic)
    period = site.usual_period or next(iter(traffic), None)
    for number, counted in list(run_traffic(site, runs, []).items())[-1:]:
        if site.usual_period is None:
            period = f"count of run {number}"
            traffic[period] = counted
    if period is None and site.tracks:
        traffic[period := "trains only"] = {}
    if period is None:
        raise InputError("There is no traffic yet. Count some with speeds, or enter it (F6).")
    receivers = tuple(
        one if one.traffic and site_traffic(site, one) else one.changed(traffic=period)
        for one in site.receivers
    )
    ready = site.model_copy(update={"traffic": traffic, "receivers": receivers})
    return Outlook(ready, period, comparison.model, comparison.calibration)
