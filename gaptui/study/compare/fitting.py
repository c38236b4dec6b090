"""The site fit, from a job's table of measurements or from a site file's typed levels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from gaptui.errors import some_of
from gaptui.numbers import db, shown
from gaptui.predict.fit.places import Place
from gaptui.predict.fit.site_fit import EFFECT, SiteFit, priors_for
from gaptui.predict.models import MODELS, predict
from gaptui.predict.result import Prediction, ReceiverLevels
from gaptui.site.model import Site
from gaptui.site.priors import Priors
from gaptui.study.compare.decision import Judged
from gaptui.study.compare.hours import usual_hour
from gaptui.study.compare.measurements import Measurement, Table
from gaptui.study.compare.receivers import Row


def traffic_alone(site: Site) -> Site:
    receivers = tuple(one.model_copy(update={"background": None}) for one in site.receivers)
    return site.model_copy(update={"receivers": receivers})


def site_places(site: Site, prediction: Prediction) -> list[Place]:
    """From a prediction of the traffic alone."""
    return [
        Place(one, levels, occasion=one.traffic or site.usual_period)
        for one, levels in zip(site.receivers, prediction.receivers, strict=True)
    ]


def typed_fit(site: Site, places: Sequence[Place], priors: Priors) -> SiteFit:
    measured = [place for place in places if place.receiver.measured is not None]
    levels = [(one.receiver.measured or 0.0) - one.receiver.facade_db for one in measured]
    return SiteFit(site, priors, measured, levels)


def fit_prediction(site: Site, raw: Prediction) -> Prediction:
    """For a site file, from the receivers that have a measured level."""
    quiet = raw
    if any(one.background is not None for one in site.receivers) and MODELS[raw.model].background:
        quiet = predict(traffic_alone(site), raw.model)
    places = site_places(site, quiet)
    fit = typed_fit(site, places, priors_for(site, raw.model))
    receivers = tuple(
        replace(
            one,
            leq_uncalibrated=was.leq,
            warnings=(*one.warnings, *filter(None, [fit.strays.get(one.name)])),
        )
        for one, was in zip(fit.apply(places, bool(site.walls)), raw.receivers, strict=True)
    )
    notes = [EFFECT] * bool(site.walls)
    if raw.descriptor != "Leq(h)" and fit.names:
        notes.append(f"The fit takes each measured level as {raw.descriptor}, as the model gives.")
    unmeasured = [place for place in places if place.receiver.measured is None]
    return replace(
        raw,
        receivers=receivers,
        warnings=(*raw.warnings, *notes),
        fit=fit.title,
        measure_next=tuple(fit.measure_next(unmeasured)),
    )


@dataclass(frozen=True)
class JobFit:
    """The fit to one site's runs. It rests on the site as built, and on runs with no wall."""

    table: Table

    @cached_property
    def used(self) -> list[Measurement]:
        rows = self.table.measurements
        return [one for one in rows if one.usable and one.predicted and one.design is None]

    @cached_property
    def fit(self) -> SiteFit:
        site = self.table.site
        places = [self.place(one.name, one.predicted, [one]) for one in self.used if one.predicted]
        totals = [one.total or 0.0 for one in self.used]
        return SiteFit(site, priors_for(site, self.table.model), places, totals)

    def place(
        self,
        name: str,
        levels: ReceiverLevels,
        heard: Sequence[Measurement] = (),
        change: float = 0.0,
    ) -> Place:
        """A receiver, as it was in these measurements or else with the walls."""
        receiver, rows = self.table.site.receiver(name), self.table.by_microphone[name]
        assert receiver
        facts = {
            "background": self.table.backgrounds.get(name),
            "reference": receiver.is_reference or any(one.is_reference for one in rows),
        }
        hour = heard[0].hour if len(heard) == 1 else None
        # Which of several counts an unmeasured receiver is shown for must not move its level.
        if not heard and receiver.traffic:
            hour = usual_hour(self.table.site, receiver, self.table.hours)
        walled = not heard or heard[0].walled or not self.table.site.walls
        occasion = hour.name if hour else None
        return Place(receiver.model_copy(update=facts), levels, walled, occasion, change)

    def _unmeasured(self) -> Iterator[Place]:
        done = {one.name for one in self.used if one.walled or not self.table.site.walls}
        # Until the wall stands, a microphone can only measure without it.
        done = (done or {one.name for one in self.used}) | self.table.markers
        for one in self.table.site.receivers:
            if one.name not in done and (levels := self.table.expected(one.name)):
                yield self.place(one.name, levels)

    @cached_property
    def measure_next(self) -> list[str]:
        return self.fit.measure_next(list(self._unmeasured()))

    @cached_property
    def rows(self) -> dict[tuple[str | None, str], ReceiverLevels]:
        """Each receiver in its usual hour, by design and name."""
        table, places = self.table, {}
        for one in table.site.receivers:
            built = table.expected(one.name)
            for design in (None, *table.designs):
                if built and (levels := table.expected(one.name, design)):
                    places[design, one.name] = self.place(
                        one.name, levels, (), levels.leq - built.leq
                    )
        fitted = self.fit.apply(list(places.values()), bool(table.site.walls or table.designs))
        return dict(zip(places, fitted, strict=True))

    def beside(self, rows: Sequence[Row]) -> list[Row]:
        """With the level that a meter should have had in the very runs that each row shows."""
        known = [row for row in rows if row.raw]
        places = [
            self.place(row.name, row.raw, row.shown if row.comparable else ())
            for row in known
            if row.raw
        ]
        ranges = dict(zip((row.name for row in known), self.fit.ranges(places), strict=True))
        strays = self.fit.strays
        return [
            replace(
                row,
                fit=ranges.get(row.name),
                warnings=(*row.warnings, *filter(None, [strays.get(row.name)])),
            )
            for row in rows
        ]

    def doubts(self, judged: Sequence[Judged], design: str | None = None) -> list[str]:
        """Where the fit's range lies across a limit, or on the other side from the finding."""
        table, policy, asked = self.table, self.table.policy, []
        for one in judged:
            name, hour = one.receiver.name, one.impact.hour
            built, levels = (table.predictions.at(key, name, hour) for key in (None, design))
            if built and levels:
                asked.append((one, self.place(name, levels, (), levels.leq - built.leq)))
        places = [place for _, place in asked]
        bare = [replace(p, walled=not table.site.walls, change=0.0) for p in places]
        found = defaultdict(list)
        ranges = zip(asked, self.fit.ranges(bare), self.fit.loss_ranges(places), strict=True)
        for (one, place), (_, *level), loss in ranges:
            if design is None and (raw := one.impact.level) is not None and one.impact.limit:
                indoors = place.levels.leq_no_barrier - raw
                ends = [end - indoors for end in level]
                if side := _side(raw, ends, one.impact.limit):
                    found[f"level with no wall lies {side} the limit of impact"].append((one, ends))
            limits = {"benefit": policy.benefited_db, "the design goal": policy.design_goal_db}
            if not one.gain or one.gain.basis != "predicted":
                continue
            for what, limit in limits.items():
                if side := _side(one.gain.value, loss, limit):
                    found[f"insertion loss lies {side} the limit of {what}"].append((one, [*loss]))
        return [
            f"The site fit's range of {what} at "
            + some_of(
                [f"{o.receiver.name} ({db(low)} to {db(high)})" for o, (low, high) in them], 4
            )
            + "."
            for what, them in found.items()
        ]


def _side(raw: float, ends: Sequence[float], limit: float) -> str | None:
    low, high, judged = (shown(level) >= shown(limit) for level in (*ends, raw))
    return "across" if low != high else None if low == judged else "over" if low else "under"
