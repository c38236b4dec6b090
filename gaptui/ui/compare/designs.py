"""The site's designs beside the site as built."""

from textual.binding import Binding

from gaptui.predict.fit.site_fit import EFFECT
from gaptui.predict.models import model_label
from gaptui.study.compare import fit_wording, wording
from gaptui.study.compare.comparison import Comparison
from gaptui.ui.compare.view import CompareView
from gaptui.ui.table import Table

_NONE = "The site has no design. On the Site screen (F6), k makes one, and so does a what-if."


class Designs(CompareView):
    VIEW = GUIDE = "designs"
    BINDINGS = [Binding("enter", "open", "show", tooltip="Show these walls on the Site screen")]

    def __init__(self) -> None:
        super().__init__()
        self._cells: list[tuple[str, ...]] = []
        self._footnotes: list[str] = []

    def present(self, comparison: Comparison) -> None:
        self._cells = list(wording.design_cells(comparison))
        self._footnotes = wording.design_footnotes(comparison)
        title = fit_wording.calibration_title(comparison)
        self.set_basis(f"Model {model_label(comparison.model)}. {title}.")
        self.query_one(Table).fill(
            wording.design_headings(comparison), self._cells, left=(0, 1, 7), widest=10
        )

    def describe(self, comparison: Comparison, index: int | None) -> None:
        name = "" if index is None else self._cells[index][0]
        shown = next((one for one in comparison.designs if one.name == name), comparison)
        lines = [*self._footnotes, *shown.assessment.conclusions]
        lines += [EFFECT] * bool(comparison.shown_fit) if comparison.designs else [_NONE]
        lines += [] if self._cells else [wording.lacks_sentence(comparison)]
        self.explain(name.capitalize(), lines, comparison.table.predictions.obstacles.values())

    def action_open(self) -> None:
        keys = {one.name: one.key for one in self.current.designs}
        if self.chosen is not None:
            self.app.design = keys.get(self._cells[self.chosen][0])
            self.app.action_go("site")
