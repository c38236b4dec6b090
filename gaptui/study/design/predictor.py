"""A job's site made ready for predictions that belong to no run."""

from dataclasses import dataclass, replace

from gaptui.errors import InputError
from gaptui.job.job import Job
from gaptui.job.site import JobSite
from gaptui.predict.fit.places import Place
from gaptui.predict.models import model_label, predict
from gaptui.predict.result import Prediction
from gaptui.progress import Progress
from gaptui.site.calibration import Calibration
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.study.compare.calibration import apply_calibration
from gaptui.study.compare.comparison import Comparison, compare
from gaptui.study.compare.fitting import JobFit, traffic_alone
from gaptui.study.compare.hours import usual_hour
from gaptui.study.compare.predictions import design_model


@dataclass(frozen=True)
class Predictor:
    """Each receiver of `site` names its traffic, and `period` serves for any other place."""

    site: Site
    period: str
    model: str
    calibration: Calibration | None
    fit: JobFit | None = None

    def predict(
        self, site: Site, progress: Progress | None = None, built: Prediction | None = None
    ) -> Prediction:
        """With `built`, a design's range allows for the change from it."""
        if self.fit is None:
            prediction = predict(site, self.model, progress)
            return (
                apply_calibration(prediction, self.calibration) if self.calibration else prediction
            )
        prediction = predict(traffic_alone(site), self.model, progress)
        backgrounds, was = self.fit.table.backgrounds, (built or prediction).receivers
        named = {one.name: one.traffic for one in self.fit.table.site.receivers}
        places = [
            Place(
                one.model_copy(update={"background": backgrounds.get(one.name)}),
                levels,
                occasion=named.get(one.name),
                change=levels.leq - old.leq_uncalibrated,
            )
            for one, levels, old in zip(site.receivers, prediction.receivers, was, strict=True)
        ]
        return replace(prediction, receivers=tuple(self.fit.fit.apply(places, bool(site.walls))))

    @property
    def unfitted(self) -> "Predictor":
        return replace(self, fit=None)

    def at(self, receivers: list[Receiver], progress: Progress | None = None) -> Prediction:
        """For points already known to be clear of lanes and walls."""
        return self.predict(self.site.model_copy(update={"receivers": tuple(receivers)}), progress)

    @property
    def basis(self) -> str:
        calibration = f"calibration {self.calibration.name}" if self.calibration else "uncalibrated"
        return f"{model_label(self.model)}, {'site fit' if self.fit else calibration}"


def predictor(
    job: Job,
    comparison: Comparison | None = None,
    site: JobSite | None = None,
    design: str | None = None,
) -> Predictor:
    """In the design hour; with none named, in the loudest period or count."""
    site = site or job.here
    standing, comparison = site.standing(design), comparison or compare(job, site=site)
    if not standing.lanes and not standing.tracks:
        raise InputError("The site has no lanes yet. Describe it first (F6).")
    if not (hours := comparison.table.hours):
        faults = [
            f"Run {r.number}: {r.count_fault}." for r in comparison.table.runs if r.count_fault
        ]
        raise InputError(
            " ".join(["The site has no traffic, and no count that can be used.", *faults[:3]])
        )
    heard = [usual_hour(standing, one, hours) or hours[0] for one in standing.receivers]
    traffic = standing.traffic | {hour.name: hour.traffic for hour in (hours[0], *heard)}
    receivers = tuple(
        one.model_copy(update={"traffic": hour.name})
        for one, hour in zip(standing.receivers, heard, strict=True)
    )
    ready = standing.model_copy(update={"traffic": traffic, "receivers": receivers})
    model = design_model(site, standing)
    if model != comparison.model:
        return Predictor(ready, hours[0].name, model, None)
    return Predictor(ready, hours[0].name, model, comparison.calibration, comparison.shown_fit)
