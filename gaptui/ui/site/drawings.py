"""The section and the plan under the site's lists."""

from collections.abc import Callable
from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal

from gaptui.job.job import Job
from gaptui.progress import Progress
from gaptui.site.model import Site
from gaptui.study.compare.comparison import compare
from gaptui.ui.drawing.canvas import Drawing
from gaptui.ui.drawing.plan import paint_plan
from gaptui.ui.drawing.section import paint_section
from gaptui.ui.place import in_background

_BOTH_VIEWS_WIDTH = 140
_MOST_ZOOM = 256.0


class Drawings(Horizontal):
    def __init__(self, job: Job, site: Site, report: Callable[[Exception], None]) -> None:
        super().__init__(id="drawings")
        self.receiver = 0  # the one that the section passes through
        self._job, self._site, self._report = job, site, report
        self._view: bool | None = None  # whether the plan was asked for
        self._scale = 1.0
        self._best: list[str] = []  # the receiver to measure next, once it is known
        self._advised_at = -1

    def compose(self) -> ComposeResult:
        yield Drawing(id="section")
        yield Drawing(id="plan")

    @property
    def shows_plan(self) -> bool:
        """A section across x means little where the road may run any way."""
        return any(lane.points for lane in self._site.lanes) if self._view is None else self._view

    def view(self, *, plan: bool) -> None:
        self._view = plan
        self.fit_width()

    def zoom(self, factor: float) -> None:
        self._scale = min(max(self._scale * factor, 1.0), _MOST_ZOOM)
        self.view(plan=True)
        self.draw(self._site)

    def fit_width(self) -> None:
        both = self.app.size.width >= _BOTH_VIEWS_WIDTH
        self.query_one("#section").display = both or not self.shows_plan
        self.query_one("#plan").display = both or self.shows_plan
        self._seek_best()

    def draw(self, site: Site) -> None:
        self._site, receivers = site, site.receivers
        chosen = receivers[min(self.receiver, len(receivers) - 1)] if receivers else None
        through = f" at {chosen.name}" if chosen else ""
        title = f"Section{through}, {site.ground} ground"
        self.query_one("#section", Drawing).draw(partial(paint_section, site, chosen), title)
        plan = partial(paint_plan, site, chosen, self._best, self._scale)
        zoomed = f", {self._scale:g} times{through}" * (self._scale > 1)
        self.query_one("#plan", Drawing).draw(plan, f"Plan{zoomed}")

    def _seek_best(self) -> None:
        job, plan = self._job, self.query_one("#plan")
        if not plan.display or self._advised_at == job.here.revision:
            return
        self._advised_at, here = job.here.revision, job.here

        def work(progress: Progress) -> list[str]:
            fit = compare(job, progress, here).shown_fit
            return fit.measure_next[:1] if fit else []

        def mark(best: list[str]) -> None:
            self._best = best
            if self.is_attached:
                self.draw(self._site)

        in_background(plan, work, mark, self._report)
