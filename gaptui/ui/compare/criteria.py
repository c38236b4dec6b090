"""The agency's criteria: who is impacted and benefited, and the policy behind that."""

from functools import partial
from typing import get_args

from textual.binding import Binding

from gaptui.predict.models import model_label
from gaptui.site import presets
from gaptui.site.policy import Policy, Sensitive
from gaptui.study.compare import criteria, wording
from gaptui.study.compare.comparison import Comparison
from gaptui.ui import fields
from gaptui.ui.compare import deciding
from gaptui.ui.compare.view import CompareView
from gaptui.ui.dialogs import Item, Menu, Page
from gaptui.ui.fields import Field, Measures
from gaptui.ui.form import Form, Rows, Values
from gaptui.ui.hours import hours_form
from gaptui.ui.table import Table

_STATE = "Set by the state under 23 CFR 772:"


class Criteria(CompareView):
    VIEW = GUIDE = "criteria"
    BINDINGS = [
        Binding("enter", "open", "basis", tooltip="What the findings rest on"),
        Binding("h", "hours", "design hour", tooltip="Name the design and existing hours"),
        Binding("e", "edit", "edit policy", tooltip="Edit this job's copy of the policy"),
        Binding("f", "rules", "feasible", tooltip="The rules for a feasible and reasonable wall"),
        Binding("r", "residents", "residents", tooltip="Enter the residents' views"),
        Binding("p", "choose", "other policy", tooltip="Take a stored policy"),
        Binding("s", "save", "save as preset", tooltip="Store this policy for other jobs"),
    ]

    def present(self, comparison: Comparison) -> None:
        brief = comparison.assessment.brief
        standing = "NOT VALIDATED" if comparison.validation.validated is False else "uncalibrated"
        parts = [*filter(None, [brief]), f"Model {model_label(comparison.model)}, {standing}."]
        self.set_basis(("\n" if comparison.assessment.provisional else " ").join(parts))
        cells = map(wording.criteria_cells, comparison.assessment.judged)
        self.query_one(Table).fill(wording.CRITERIA_HEADINGS, cells, widest=10)

    def describe(self, comparison: Comparison, index: int | None) -> None:
        found = comparison.assessment
        lines = [comparison.validation.finding, *found.conclusions]
        if index is not None:
            lines.append(wording.impact_sentence(found.judged[index]))
        elif not found.warnings:
            lines.append("No receiver has an activity category. Give one on the Site screen (F6).")
        policy = comparison.table.policy
        self.explain(f"Policy: {policy.name}", lines, [*found.warnings, *policy.departures])

    def _use(self, policy: Policy) -> None:
        self.job.add(self.job.project.changed(policy=policy))

    def action_open(self) -> None:
        each = map(wording.impact_sentence, self.current.assessment.judged)
        self.app.push_screen(
            Page("Basis", [*criteria.policy_basis(self.job.policy, self.job.site.units), "", *each])
        )

    def action_hours(self) -> None:
        self.app.push_screen(hours_form(self.job))

    def action_rules(self) -> None:
        self.app.push_screen(deciding.rules_form(self.job))

    def action_residents(self) -> None:
        self.app.push_screen(deciding.residents_form(self.job))

    def action_choose(self) -> None:
        def take(name: str) -> None:
            stored, own = presets.load_policy(name), self.job.policy
            if not own.name.endswith(deciding.EDITED):
                self._use(stored)
                return
            its = {key: getattr(stored, key) for key in stored.model_fields_set - {"name"}}
            laid_over = own.changed(**its, name=stored.name + deciding.EDITED)
            ways = [
                Item(
                    "k", f"Keep my edits where {name} sets nothing", partial(self._use, laid_over)
                ),
                Item("r", "Replace the policy, and lose my edits", partial(self._use, stored)),
            ]
            self.app.push_screen(Menu("This job's policy has been edited", ways))

        items = [Item("", name, partial(take, name)) for name in presets.listed("policies")]
        self.app.push_screen(Menu("Stored policies", items))

    def action_save(self) -> None:
        def save(values: Values) -> None:
            policy = self.job.policy.changed(**values)
            self.say(f"Saved as {presets.save_preset('policies', policy)}.", "good")
            self._use(policy)

        self.app.push_screen(Form("Save the policy", [fields.text("name", "Name")], {}, save))

    def action_edit(self) -> None:
        policy, measures = self.job.policy, Measures(self.job.site.units)

        def margin(key: str, label: str, hint: str) -> Field:
            return fields.number(key, label, hint, 0, 30, "dB")

        a, b, c, d, e = (
            fields.level(
                key,
                f"Category {key}" if key in "ACE" else key,
                "Its hourly Leq criterion."
                + " The default is not confirmed at the source." * (key in "DE"),
            )
            for key in get_args(Sensitive)
        )
        share = "Of the dwellings that must reach the goal. 0 asks for one."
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
            margin("validation_db", "Validated within", "3 dB is not confirmed at the source."),
            [
                margin("drift_db", "Calibration drift", "The measurement manual allows 0.5 dB."),
                fields.yes_no("correct_drift", "correct it", "By the mean of the two checks."),
            ],
            [
                measures.speed("wind_kmh", "Strongest wind", "The manual allows 19 km/h (12 mph)."),
                fields.duration(
                    "shortest_run_s",
                    "least run",
                    "The manual's is 8:20; some states may ask for more.",
                ),
            ],
            fields.number(
                "temperature_change_c",
                "Temperature change",
                "Before to after. Not confirmed at the source.",
                0,
                100,
                "°C",
            ),
            fields.choice(
                "loss_standard",
                "Insertion loss by",
                {"fhwa": "FHWA-DP-45-1R", "iso-10847": "ISO 10847, second-hand"},
            ),
        ]

        def save(values: Values) -> None:
            levels = {key: values.pop(key) for key in get_args(Sensitive)}
            deciding.edit_policy(self.job, values | {"criteria": levels})

        values: Values = dict(policy) | {
            str(k): v for k, v in (Policy().criteria | policy.criteria).items()
        }
        self.app.push_screen(Form("This job's policy", rows, values, save))
