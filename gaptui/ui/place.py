"""What the main screens share: the frame, the message line, and work in the background."""

from collections.abc import Callable
from typing import Literal, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.content import Content
from textual.dom import DOMNode
from textual.screen import Screen
from textual.widgets import Static
from textual.worker import get_current_worker

from gaptui.job.job import Job
from gaptui.numbers import plural
from gaptui.progress import Progress
from gaptui.ui.chrome import KeyHints, TitleBar, declared
from gaptui.ui.workbench import Workbench

Tone = Literal["plain", "good", "warning", "error"]
TONES: dict[Tone, str] = {
    "plain": "",
    "good": "bold $success",
    "warning": "bold $warning",
    "error": "bold $error",
}
ANSWER_TONES = {None: TONES["warning"], True: TONES["good"], False: TONES["error"]}
_Result = TypeVar("_Result")
_BAR = 20


class _CancelledError(Exception):
    pass


def in_background(
    node: DOMNode,
    task: Callable[[Progress], _Result],
    done: Callable[[_Result], object],
    failed: Callable[[Exception], object],
    told: Progress = lambda _: None,
) -> None:
    """Runs `task` in a thread, in place of any that the node has running."""

    def work() -> None:
        worker = get_current_worker()

        def send(callback: Callable[..., object], value: object) -> None:
            def deliver() -> None:
                try:
                    if not worker.is_cancelled:
                        callback(value)
                except Exception as error:
                    failed(error)

            node.call_later(deliver)

        def progress(share: float) -> None:
            if worker.is_cancelled:
                raise _CancelledError
            send(told, share)

        try:
            send(done, task(progress))
        except _CancelledError:
            pass
        except Exception as error:
            send(failed, error)

    node.run_worker(work, group="task", exclusive=True, thread=True)


class Place(Screen[None]):
    """A subclass gives its `body`, and draws it from the job in `show`."""

    PLACE: str | None = None
    GUIDE = "start"
    BINDINGS = [Binding("f1,question_mark", "app.help", "help"), Binding("escape", "back", "")]
    SITES = [Binding("f4", "app.go('sites')", "sites")]  # the app's own key, as a hint

    app: Workbench

    def __init__(self) -> None:
        super().__init__()
        self._message = Content()
        self.busy = False

    @property
    def job(self) -> Job:
        assert self.app.job, "a place other than Start opens only with a job"
        return self.app.job

    def compose(self) -> ComposeResult:
        yield TitleBar(self.PLACE)
        yield Static(id="alarm", markup=False)
        with Vertical(id="body"):
            yield from self.body()
        yield Static(id="message")
        yield KeyHints([*declared(self), *self.SITES])

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def show(self) -> None:
        """Subclasses draw their body, then call this."""
        job = self.app.job
        self.query_one(TitleBar).show(self.heading(), self.subheading())
        alarm = self.query_one("#alarm", Static)
        alarm.display = bool(job and job.failure)
        if job and job.failure:
            held = f" {plural(len(job.unsaved), 'record')} in memory only." if job.unsaved else ""
            alarm.update(f"NOT SAVED: {job.failure}.{held} ctrl+s saves the job elsewhere.")
        self._show_message()

    def heading(self) -> str:
        return self.job.here.name

    def subheading(self) -> str:
        return ""

    def on_screen_resume(self) -> None:
        self.query_one(KeyHints).visible = self.is_active
        self.app.attempt(self.show)

    def on_screen_suspend(self) -> None:
        # These keys do nothing while a dialog is open.
        for hints in self.query(KeyHints):
            hints.visible = self.is_active

    @property
    def message(self) -> str:
        return self._message.plain

    def say(self, text: str, tone: Tone = "plain") -> None:
        self._message = Content.styled(text, TONES[tone]) if tone != "plain" else Content(text)
        if self.is_mounted:
            self._show_message()

    def _show_message(self) -> None:
        job = self.app.job
        saved = (
            f"Saved {job.saved_at:%H:%M:%S}  " if job and job.saved_at and not job.failure else ""
        )
        line, text = self.query_one("#message", Static), Content.assemble(saved, self._message)
        if text != line.content:
            width = line.size.width
            line.update(text, layout=text.cell_length > width or line.size.height != 1)

    def compute(
        self, what: str, task: Callable[[Progress], _Result], done: Callable[[_Result], object]
    ) -> None:
        earlier = Content() if self.busy else self._message

        def told(share: float) -> None:
            bar = ("█" * round(share * _BAR)).ljust(_BAR, "░")
            self.say(f"{what} {bar} {share:.0%}  Esc cancels")

        def finish(result: _Result) -> None:
            self.busy, self._message = False, earlier
            self._show_message()
            done(result)

        def failed(error: Exception) -> None:
            self.busy = False
            self.app.report(error)

        self.busy = True
        told(0.0)
        in_background(self, task, finish, failed, told)

    def cancel(self) -> None:
        self.workers.cancel_group(self, "task")
        self.busy = False
        self.say("")

    def action_back(self) -> None:
        if self.busy:
            self.cancel()
            self.say("Cancelled.", "warning")
        else:
            self.escape()

    def escape(self) -> None:
        self.say("")

    def leave(self) -> None:
        """Called before another place takes over, or the app closes."""
