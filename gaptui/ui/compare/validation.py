"""Each microphone of each run against the model, for all of the job's sites."""

from functools import partial

from textual.binding import Binding
from textual.content import Content
from textual.events import Paste

from gaptui.errors import InputError
from gaptui.exchange.tnm.results import sound_levels
from gaptui.exchange.tnm.tables import text_blocks
from gaptui.job.run import Run
from gaptui.predict.models import model_label
from gaptui.progress import Progress
from gaptui.study.compare import wording
from gaptui.study.compare.comparison import Comparison, compare
from gaptui.study.compare.project import conclude
from gaptui.study.compare.validation import ValidationRow
from gaptui.study.office.attaching import run_target
from gaptui.ui.asking import toggle_aside
from gaptui.ui.compare import office
from gaptui.ui.compare.view import CompareView
from gaptui.ui.dialogs import Item, Menu, Page
from gaptui.ui.place import ANSWER_TONES
from gaptui.ui.table import Table


class Validation(CompareView):
    VIEW = GUIDE = "validation"
    BINDINGS = [
        Binding("enter", "open", "working", tooltip="Show how this row was worked out"),
        Binding("o", "run", "run", tooltip="Open this row's run, to complete or repeat it"),
        Binding("x", "aside", "aside", tooltip="Set this run aside, or only this meter"),
        Binding("t", "office", "TNM", tooltip="Attach or type the office's TNM results"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[Comparison, ValidationRow]] = []

    def work(self, progress: Progress | None) -> Comparison:
        conclude(self.job, progress)
        return compare(self.job)

    def present(self, comparison: Comparison) -> None:
        findings, first = conclude(self.job), not self._rows
        self._rows = [(site, row) for site in findings.sites for row in site.validation.rows]
        several = len(findings.sites) > 1
        finding = wording.project_finding(findings) if several else comparison.validation.finding
        self.set_basis(Content.styled(finding, ANSWER_TONES[findings.validated]))
        here = next((n for n, (site, _) in enumerate(self._rows) if site is comparison), 0)
        start = 0 if several else 1
        self.query_one(Table).fill(
            wording.VALIDATION_HEADINGS[start:],
            (wording.validation_cells(row)[start:] for _, row in self._rows),
            here if first else None,
            [column - start for column in (0, 2, 6, 7)],
            12,
            [ANSWER_TONES[row.passes] * (not row.passes) for _, row in self._rows],
        )

    def describe(self, comparison: Comparison, index: int | None) -> None:
        site, row = (comparison, None) if index is None else self._rows[index]
        lines = [wording.validation_sentence(row)] if row else [wording.lacks_sentence(site)]
        lines += site.validation.conclusions[len(self.job.sites) == 1 :]
        by_office = row and row.measurement.office
        model = "the office's TNM" if by_office else f"model {model_label(site.model)}"
        self.explain(f"{site.name}, {model}", lines, site.table.warnings)

    @property
    def _chosen(self) -> tuple[Comparison, ValidationRow]:
        if self.chosen is None:
            raise InputError("There is no row yet.")
        return self._rows[self.chosen]

    @property
    def _run(self) -> Run:
        if not (run := self._chosen[1].measurement.run):
            raise InputError("This level belongs to no run. It is in the site's Receivers list.")
        return self.job.runs[run.number - 1]

    def action_open(self) -> None:
        site, row = self._chosen
        title = f"Working for {row.measurement.name}, {row.measurement.origin}"
        self.app.push_screen(Page(title, wording.validation_working(site.model, row)))

    def action_run(self) -> None:
        self.app.work_at(self.job.site_of(self._run), self._run)
        self.app.action_go("measure")

    def action_aside(self) -> None:
        run, name = self._run, self._chosen[1].measurement.name
        key = run.state.setup.keys_by_name[name]
        aside = partial(toggle_aside, self.app, self.job, run)
        items = [
            Item("r", f"The whole of run {run.number}", aside),
            Item("m", f"Only the meter at {name}", partial(aside, key)),
        ]
        self.app.push_screen(
            Menu("Set aside", items, "The list of runs on Measure brings it back.")
        )

    def action_office(self) -> None:
        row = self._chosen[1] if self._rows else None
        self.app.push_screen(office.menu(self, self._run if row and row.measurement.run else None))

    def on_paste(self, event: Paste) -> None:
        def attach() -> None:
            target = run_target(self.job, self._run.number)
            office.take_tables(
                self, target, sound_levels(text_blocks(event.text), "The pasted text")
            )

        self.app.attempt(attach)
