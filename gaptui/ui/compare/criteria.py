"""The agency's criteria: who is impacted and benefited, and the policy behind that."""

from functools import partial
from typing import get_args

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gaptui.site import presets
from gaptui.site.policy import Category, Policy
from gaptui.study.compare import criteria
from gaptui.study.compare.comparison import compare
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, Menu, Page
from gaptui.ui.fields import Field, Measures
from gaptui.ui.form import Form, Rows, Values
from gaptui.ui.place import Place
from gaptui.ui.table import Table

_STATE = "Set by the state under 23 CFR 772:"


class Criteria(Place):
    PLACE, GUIDE = "compare", "criteria"
    BINDINGS = [
        Binding("enter", "open", "basis", tooltip="What is regulation, and what only custom"),
        Binding("e", "edit", "edit policy", tooltip="Edit this job's copy of the policy"),
        Binding("p", "choose", "other policy", tooltip="Take a stored policy"),
        Binding("s", "save", "save as preset", tooltip="Store this policy for other jobs"),
        Binding("escape", "back", "back"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._basis: list[str] = []

    def body(self) -> ComposeResult:
        yield Table()
        with VerticalScroll(id="detail", classes="box", can_focus=False):
            yield Static(id="conclusion")

    def show(self) -> None:
        job = self.job
        self.compute(
            "Judging", lambda told: criteria.assess(job, compare(job, told)), self._present
        )
        super().show()

    def _present(self, found: criteria.Assessment) -> None:
        self._basis = found.basis
        self.query_one(Table).fill(
            criteria.HEADINGS, (one.cells for one in found.judged), widest=10
        )
        lines = [Content(line) for line in found.conclusions]
        if not found.judged:
            lines.append(
                Content("To judge a receiver, give it a category on the Site screen (F6).")
            )
        lines += [Content.styled(f"! {warning}", "$warning") for warning in found.warnings]
        self.query_one("#conclusion", Static).update(Content("\n").join(lines))
        self.query_one("#detail").border_title = Content(f"Policy: {found.policy.name}")

    def _use(self, policy: Policy) -> None:
        self.job.add(self.job.settings.changed(policy=policy))

    def action_open(self) -> None:
        self.app.push_screen(Page("Basis", self._basis))

    def action_choose(self) -> None:
        def take(name: str) -> None:
            self._use(presets.load_policy(name))

        items = [Item("", name, partial(take, name)) for name in presets.listed("policies")]
        self.app.push_screen(Menu("Stored policies", items))

    def action_save(self) -> None:
        def save(values: Values) -> None:
            policy = self.job.settings.policy.changed(**values)
            self.say(f"Saved as {presets.save_preset('policies', policy)}.", "good")
            self._use(policy)

        self.app.push_screen(Form("Save the policy", [fields.text("name", "Name")], {}, save))

    def action_edit(self) -> None:
        policy, measures = self.job.settings.policy, Measures(self.job.site.units)

        def margin(key: str, label: str, hint: str) -> Field:
            return fields.number(key, label, hint, 0, 30, "dB")

        a, b, c, d, e = (
            fields.level(
                key, f"Category {key}" if key in "ACE" else key, "Its hourly Leq criterion."
            )
            for key in get_args(Category)
        )
        share = "Of benefited dwellings that must reach the goal. 0 asks for one."
        rows: Rows = [
            [a, b],
            [c, d],
            e,
            [
                margin("approach_db", "Approach", f"{_STATE} 1 dB or more."),
                margin("substantial_increase_db", "increase", f"Substantial. {_STATE} 5 to 15 dB."),
            ],
            margin("benefited_db", "Benefited", f"{_STATE} 5 dB or more."),
            [
                margin("design_goal_db", "Design goal", f"{_STATE} 7 to 10 dB."),
                fields.number("design_goal_percent", "at", share, 0, 100, "%"),
            ],
            margin("validation_db", "Validated within", "Customary: 3 dB."),
            [
                margin("drift_db", "Calibration drift", "The measurement manual allows 0.5 dB."),
                fields.yes_no("correct_drift", "correct it", "By the mean of the two checks."),
            ],
            [
                measures.speed("wind_kmh", "Strongest wind", "The manual allows 19 km/h (12 mph)."),
                fields.duration(
                    "shortest_run_s", "least run", "The manual's is 8:20; 15 is customary."
                ),
            ],
            fields.number(
                "temperature_change_c",
                "Temperature change",
                "Before to after. Customary.",
                0,
                100,
                "°C",
            ),
        ]

        def save(values: Values) -> None:
            levels = {key: values.pop(key) for key in get_args(Category)}
            name = f"{policy.name.removesuffix(', edited')}, edited"
            self._use(policy.changed(name=name, criteria=levels, **values))

        values: Values = dict(policy) | {
            str(k): v for k, v in (Policy().criteria | policy.criteria).items()
        }
        self.app.push_screen(Form("This job's policy", rows, values, save))

    def escape(self) -> None:
        self.app.action_go("compare")
