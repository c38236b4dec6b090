"""A place that has a run in hand."""

from gaptui.job.run import Run
from gaptui.study.recording import setups
from gaptui.study.recording.recorder import Recorder
from gaptui.ui.place import Place


class RunPlace(Place):
    PLACE = GUIDE = "measure"

    def __init__(self) -> None:
        super().__init__()
        self.recorder: Recorder | None = None

    def open_run(self, run: Run) -> None:
        self.leave()
        self.recorder = Recorder(self.job, run, self.app.clock)
        self.app.work_at(self.job.site_of(run), run)

    @property
    def taking(self) -> Recorder:
        """The first key at a site starts its first run."""
        if self.recorder is None:
            self.open_run(setups.run_to_measure(self.job))
        assert self.recorder
        return self.recorder

    def leave(self) -> None:
        if self.recorder:
            self.recorder.pause()

    def subheading(self) -> str:
        if self.recorder is None:
            return ""
        phase = self.recorder.state.setup.phase
        return " · ".join(filter(None, [f"Run {self.recorder.run.number}", phase]))
