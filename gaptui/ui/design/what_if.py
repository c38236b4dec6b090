"""Trying other designs for a gap, and searching for one."""

from dataclasses import asdict, replace
from functools import partial

from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Static

from gaptui.numbers import db, plural, signed_db
from gaptui.predict.gap import require_gap
from gaptui.predict.models import silent_lanes
from gaptui.predict.result import Prediction
from gaptui.progress import Progress
from gaptui.site.editing import free_name
from gaptui.site.units import unit
from gaptui.study.compare.wording import ranged
from gaptui.study.design.predictor import Predictor, predictor
from gaptui.study.design.remedies import (
    FACES,
    Design,
    Found,
    least_lining,
    redesign,
    shortest_overlap,
)
from gaptui.study.recording import sites
from gaptui.ui import fields
from gaptui.ui.dialogs import Page
from gaptui.ui.faults import fault_text
from gaptui.ui.fields import Measures
from gaptui.ui.form import Form, Rows, Values
from gaptui.ui.materials import nrc_field
from gaptui.ui.place import Place, in_background

_FORM_LINES = 17
_COLUMNS = "{:<10}{:>5}{:>10}{:>11}{:>9}{:>13}{:>9}"


class WhatIf(Form):
    def __init__(self, place: Place, view: Predictor, now: Prediction, design: Design, intro: str):
        m = Measures(view.site.units)
        along = "From each wall's end at the gap. Empty is the whole overlap."
        up = "Above each wall's foot. Empty is the whole height."
        rows: Rows = [
            [
                m.place("length", "Overlap length", "The house-side wall's end moves."),
                m.size("width", "width", "The house-side wall moves."),
            ],
            [m.size("far_height", "Height, road side"), m.size("near_height", "house side")],
            [nrc_field("Lining NRC").optional, fields.choice("faces", "on", FACES)],
            [
                m.size("lined_from", "Lined from", along, 0).optional,
                m.size("lined_to", "to", along).optional,
            ],
            [
                m.size("lined_above", "Lined above", up, 0).optional,
                m.size("lined_below", "below", up).optional,
            ],
            fields.text("name", "Save as design", "It stands beside the site as built."),
        ]
        job, chosen = place.job, place.app.design
        name = free_name({one.name for one in job.here.designs.values()}, "what-if")

        def keep(values: Values) -> None:
            name = values.pop("name")
            walls = redesign(job.here.standing(chosen).for_designs, Design(**values))[0].walls
            same = chosen in job.here.designs and job.here.designs[chosen].name == name
            place.app.design = sites.save_design(job, name, walls, chosen if same else None)
            place.say(f"Saved the design {name}. Runs still meet the site as built.")

        title, values = f"What if ({view.basis})", asdict(design) | {"name": name}
        super().__init__(title, rows, values, keep, preview=self._try, intro=intro)
        self.add_class("wide")
        self._view, self._now = view, now

    def content(self) -> ComposeResult:
        yield from super().content()
        yield Static(id="outcome")

    def _try(self, values: Values) -> None:
        values.pop("name")

        def work(progress: Progress) -> tuple[Prediction, float]:
            site, area = redesign(self._view.site, Design(**values))
            return self._view.predict(site, progress, self._now), area

        in_background(self, work, self._present, self.unanswered)

    def unanswered(self, error: Exception) -> None:
        text = fault_text(error)
        self.query_one("#outcome", Static).update(Content.styled(text, "bold $warning"))

    def _present(self, result: tuple[Prediction, float]) -> None:
        prediction, area = result
        pairs = sorted(
            zip(self._now.receivers, prediction.receivers, strict=True),
            key=lambda pair: -(pair[1].degradation or 0),
        )
        head = _COLUMNS.format("Receiver", "Case", "Leq now", "Leq", "change", "degradation", "IL")
        room = max(1, self.app.size.height - _FORM_LINES - bool(self._intro))
        lines = [
            _COLUMNS.format(
                new.name[:10],
                new.case or "-",
                db(now.leq),
                ranged(new.leq, new.leq_low, new.leq_high),
                signed_db(new.leq - now.leq),
                db(new.degradation),
                db(new.insertion_loss),
            )
            for now, new in pairs[:room]
        ]
        shown = f"The worst {room} of {len(pairs)} receivers. " if len(pairs) > room else ""
        lined = f"Newly lined: {unit('area', self._view.site.units).text(area, 0)}." if area else ""
        doubts = sum(bool(one.warnings) for one in prediction.receivers)
        lines.append(
            shown
            + lined
            + (f" Outside the model's range: {plural(doubts, 'receiver')}." if doubts else "")
        )
        lines += silent_lanes(self._view.site)[:1]
        text = Content("\n").join([Content.styled(head, "bold"), *lines])
        self.query_one("#outcome", Static).update(text)


def _ready(place: Place) -> tuple[Predictor, Prediction]:
    require_gap(place.job.here.standing(place.app.design))
    view = predictor(place.job, design=place.app.design)
    view = replace(view, site=view.site.for_designs)
    return view, view.predict(view.site)


def open_what_if(place: Place, design: Design | None = None, intro: str = "") -> None:
    view, now = _ready(place)
    place.app.push_screen(WhatIf(place, view, now, design or Design.of(view.site), intro))


def open_search(place: Place) -> None:
    view, now = _ready(place)
    behind = [one.name for one in now.receivers if one.case not in (None, 2, 3)]
    rows = [
        fields.choice(
            "remedy", "Find", {"overlap": "the shortest overlap", "lining": "the least lining"}
        ),
        fields.number("target", "Degradation up to", "Over one unbroken wall.", -10, 30, "dB"),
        fields.names(
            "names", "At receivers", "Names with commas. Those behind the walls are offered."
        ),
        nrc_field("Lining NRC"),
    ]

    def report(found: Found) -> None:
        if found.design:
            open_what_if(place, found.design, found.text)
        else:
            place.app.push_screen(Page("Nothing meets the target", [found.text]))

    def search(asked: Values) -> None:
        question = view, asked["names"], asked["target"]
        task = partial(shortest_overlap, *question)
        if asked["remedy"] == "lining":
            task = partial(least_lining, *question, asked["nrc"])
        place.compute("Searching", task, report)

    values = {"target": 2.0, "nrc": 0.85, "names": behind or [one.name for one in now.receivers]}
    intro = f"By {view.basis}." + " The fit moves levels, but not degradation." * bool(view.fit)
    place.app.push_screen(
        Form("Search for a remedy", rows, values, lambda asked: asked, use=search, intro=intro)
    )
