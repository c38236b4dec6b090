"""The job's sites: how each stands, and switching between them."""

from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gaptui.job.site import JobSite
from gaptui.site.editing import free_name
from gaptui.study.compare import wording
from gaptui.study.compare.project import Findings, conclude
from gaptui.study.recording import sites
from gaptui.ui import fields
from gaptui.ui.asking import ask_name
from gaptui.ui.dialogs import confirm
from gaptui.ui.form import Form
from gaptui.ui.place import ANSWER_TONES, Place
from gaptui.ui.table import Table


class Sites(Place):
    PLACE, GUIDE = "site", "sites"
    SITES = []
    BINDINGS = [
        Binding("enter", "open", "work here", tooltip="Switch to this site"),
        Binding("a", "add", "add", tooltip="Add an empty site"),
        Binding("c", "add(True)", "copy", tooltip="Add a copy of this site, without its runs"),
        Binding("r", "rename", "rename", tooltip="Rename this site"),
        Binding("d,delete", "remove", "delete", tooltip="Delete this site, if it has no runs"),
        Binding("p", "project", "project", tooltip="The project's name and number"),
        Binding("v", "app.go('validation')", "validation", tooltip="All sites in one table"),
        Binding("escape", "back", "back"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None

    def body(self) -> ComposeResult:
        yield Static(id="basis")
        yield Table(clipped=True)
        with VerticalScroll(id="detail", classes="box", can_focus=False):
            yield Static(id="conclusion", markup=False)

    def subheading(self) -> str:
        return "all sites"

    def show(self) -> None:
        # The names stand at once, so that a switch need not wait for the model.
        table, job = self.query_one(Table), self.job
        cursor = None if table.row_count else job.sites.index(job.here)
        self._findings = None
        self._fill([(one.name, "", "", "", "", "") for one in job.sites], cursor)
        self.compute("Comparing", partial(conclude, job), self._present)
        super().show()

    def _fill(self, cells: list[tuple[str, ...]], cursor: int | None = None) -> None:
        self.query_one(Table).fill(wording.SITE_HEADINGS, cells, cursor, (0, 2, 3, 4, 5), 18)

    def _present(self, findings: Findings) -> None:
        self._findings = findings
        finding = Content.styled(
            wording.project_finding(findings), ANSWER_TONES[findings.validated]
        )
        self.query_one("#basis", Static).update(Content.assemble(f"{self.job.name}. ", finding))
        self._fill([wording.site_cells(one) for one in findings.sites])
        self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        if self._findings:
            site = self._findings.sites[self.query_one(Table).cursor_row]
            lines = [*site.validation.conclusions, *site.assessment.conclusions]
            text = "\n".join([wording.lacks_sentence(site), *lines])
            self.query_one("#conclusion", Static).update(text)
            self.query_one("#detail").border_title = Content(site.name)

    @property
    def _chosen(self) -> JobSite:
        return self.job.sites[self.query_one(Table).cursor_row]

    def action_turn(self, step: int) -> None:
        """The table passes on the left and right arrows, which do nothing here."""

    def action_open(self) -> None:
        if self._chosen is not self.job.here:
            self.app.work_at(self._chosen)
        self.escape()

    def action_add(self, copying: bool = False) -> None:
        like = self._chosen if copying else None
        name = free_name({one.name for one in self.job.sites} | {"Site"}, "Site")

        def add(name: str) -> None:
            self.app.work_at(sites.add_site(self.job, name, like))

        title = f"New site, like {like.name}" if like else "New site"
        ask_name(self.app, title, name, add, partial(self.app.action_go, "site"))

    def action_rename(self) -> None:
        site = self._chosen
        ask_name(self.app, "Rename the site", site.name, partial(sites.rename_site, self.job, site))

    def action_remove(self) -> None:
        site = self._chosen

        def remove() -> None:
            sites.remove_site(self.job, site)
            self.app.work_at(self.job.here)

        sites.check_removable(self.job, site)
        self.app.push_screen(
            confirm("Delete it?", f"{site.name} has no runs.", "delete it", remove)
        )

    def action_project(self) -> None:
        job = self.job
        rows = [fields.text("name", "Name"), fields.text("number", "Number").optional]
        values = {"name": job.name, "number": job.project.number}
        form = Form("The project", rows, values, lambda v: job.add(job.project.changed(**v)))
        self.app.push_screen(form)

    def escape(self) -> None:
        self.app.action_go(self.app.last_place)
