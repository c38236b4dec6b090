"""A run's verdict, with each microphone against the model."""

from collections.abc import Callable
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gaptui.job.job import Job
from gaptui.job.run import Run
from gaptui.predict.models import model_label
from gaptui.progress import Progress
from gaptui.study.compare.tabulating import tabulate
from gaptui.study.compare.validation import validate
from gaptui.study.compare.wording import validation_sentence
from gaptui.study.results import wording
from gaptui.study.results.runs import RunResult, run_result
from gaptui.ui.asking import toggle_aside
from gaptui.ui.dialogs import Dialog
from gaptui.ui.faults import fault_text
from gaptui.ui.measure.forms import names_form
from gaptui.ui.place import ANSWER_TONES, in_background


class Verdict(Dialog):
    BINDINGS = [
        Binding("enter", "close", ""),
        Binding("n", "repeat", "another like it"),
        Binding("x", "aside", "set aside or back"),
        Binding("c", "names", "microphones"),
        Binding("g", "doubted", "go to the doubted reading", False),
    ]

    def __init__(
        self, job: Job, run: Run, repeat: Callable[[], object], go_to: Callable[[str], object]
    ) -> None:
        super().__init__(run_result(job, run).title)
        self._go_to, self._doubted = go_to, list[str]()
        self._job, self._run, self._repeat = job, run, repeat

    def content(self) -> ComposeResult:
        with VerticalScroll():
            for part in ("verdict", "rows", "working"):
                yield Static(id=part, markup=False)

    def on_screen_resume(self) -> None:
        result, site = run_result(self._job, self._run), self._job.site_of(self._run)
        self._doubted = [one.uid for one in result.doubted]
        jump = ["g goes to the reading in doubt."] * bool(self._doubted)
        self.query_one("#verdict", Static).update(
            "\n".join([*wording.verdict_lines(result), *jump])
        )
        self.query_one("#working", Static).update("\n".join(wording.run_working(result)))
        judged = site.described or bool(result.office or self._run.state.office_levels)
        self.query_one("#rows").display = judged
        if judged:
            self._show([Content("Predicting...")])
            in_background(self, partial(self._rows, result), self._show, self._failed)

    def _rows(self, result: RunResult, progress: Progress) -> list[Content]:
        table = tabulate(self._job, self._job.site_of(self._run), progress, result)
        validation = validate(table)
        if not (rows := validation.rows):
            return []
        own = f"Against the model ({model_label(table.model)}):"
        lines = [Content(line) for line in validation.sources or [own]]
        lines += [
            Content.styled(validation_sentence(row), ANSWER_TONES[row.passes]) for row in rows
        ]
        lines += map(Content, table.predictions.obstacles.values())
        lines += [
            Content.styled(f"{text} c swaps them.", ANSWER_TONES[None]) for text in validation.swaps
        ]
        if any(row.passes is False for row in rows):
            advice = "Check the count and the positions. This run counts until it is set aside."
            lines.append(Content(advice))
        return lines

    def _show(self, lines: list[Content]) -> None:
        self.query_one("#rows").display = bool(lines)
        self.query_one("#rows", Static).update(Content("\n").join([Content(), *lines]))

    def _failed(self, error: Exception) -> None:
        self._show([Content(fault_text(error))])

    def action_repeat(self) -> None:
        self.action_close()
        self._repeat()

    def action_aside(self) -> None:
        toggle_aside(self.app, self._job, self._run)
        self.on_screen_resume()

    def action_names(self) -> None:
        self.app.push_screen(names_form(self._job, self._run))

    def action_doubted(self) -> None:
        if self._doubted:
            self.action_close()
            self._go_to(self._doubted[0])
