"""All that a comparison asks of the model, in one pass for each set of walls."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from gaptui.errors import InputError
from gaptui.job.site import JobSite
from gaptui.predict.models import choose_model, predict, still_suits
from gaptui.predict.result import ReceiverLevels
from gaptui.progress import Progress
from gaptui.site.model import Site
from gaptui.study.compare.hours import Hour

Ask = tuple[str | None, str, Hour]  # a design's key (None is as built), a receiver, its traffic


@dataclass
class Predictions:
    levels: dict[tuple[str | None, str, str], ReceiverLevels] = field(default_factory=dict)
    obstacles: dict[str | None, str] = field(default_factory=dict)  # by design
    warnings: list[str] = field(default_factory=list)

    def at(self, design: str | None, receiver: str, hour: Hour | None) -> ReceiverLevels | None:
        return self.levels.get((design, receiver, _label(hour))) if hour else None


def _label(hour: Hour) -> str:
    # A period may bear any name, a count's too.
    return f"{hour.name} " if hour.count else hour.name


def site_model(site: JobSite) -> tuple[str, str]:
    """The model that the site is predicted by, and why."""
    recorded = site.settings.model
    if recorded and site.settings.model_named:
        return recorded, "it was chosen"
    choices = [choose_model(site.built, for_job) for for_job in (False, True)]
    suited = (choice for choice in choices if recorded in (None, choice[0]))
    return next(suited, (recorded or "", "the job records it"))


def design_model(site: JobSite, standing: Site) -> str:
    """The site's own, unless the geometry chose it and the design's walls need another."""
    model = site_model(site)[0]
    if standing is site.built or site.settings.model_named or still_suits(model, standing):
        return model
    return choose_model(standing, for_job=True)[0]


def predict_all(
    site: JobSite, asks: Iterable[Ask], progress: Progress | None, model: str | None = None
) -> Predictions:
    receivers, found = {one.name: one for one in site.built.receivers}, Predictions()
    by_design: dict[str | None, dict[tuple[str, str], Hour]] = defaultdict(dict)
    far = {name: text for name, one in receivers.items() if (text := site.built.out_of_reach(one))}
    found.warnings += far.values()
    for design, name, hour in asks:
        if name not in far:
            by_design[design][name, _label(hour)] = hour
    for design, wanted in by_design.items():
        # Measured levels have their background taken out, so the model leaves it out too.
        copies = tuple(
            receivers[name].model_copy(update={"traffic": period, "background": None})
            for name, period in wanted
        )
        traffic = {period: hour.traffic for (_, period), hour in wanted.items()}
        try:
            standing = site.standing(design)
            prediction = predict(
                standing.model_copy(
                    update={"receivers": copies, "traffic": standing.traffic | traffic}
                ),
                model or design_model(site, standing),
                progress,
            )
        except InputError as error:
            whose = f"Design {site.designs[design].name}: " if design else ""
            found.obstacles[design] = f"{whose}{error}"
            continue
        found.warnings += prediction.warnings
        for (name, period), levels in zip(wanted, prediction.receivers, strict=True):
            found.levels[design, name, period] = levels
    return found
