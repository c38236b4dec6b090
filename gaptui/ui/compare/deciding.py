"""The forms behind the finding that a wall is feasible and reasonable."""

from gaptui.errors import InputError
from gaptui.job.job import Job
from gaptui.site.units import unit
from gaptui.study.recording.sites import AS_BUILT
from gaptui.ui import fields
from gaptui.ui.form import Form, Rows, Values

EDITED = ", edited"


def edit_policy(job: Job, values: Values) -> None:
    name = job.policy.name.removesuffix(EDITED) + EDITED
    policy = job.policy.changed(name=name, **values)
    if policy.contradiction:
        raise InputError(f"{policy.contradiction} Lower it.")
    job.add(job.project.changed(policy=policy))


def rules_form(job: Job) -> Form:
    length = unit("length", job.site.units)
    square = f"{length.symbol}²"
    # What takes each from the site's units to the policy's square metres.
    scales = {"cost_per_m2": length.scale**-2, "area_per_benefited_m2": length.scale**2}
    impacted = "Impacted receptors that must get 5 dB. 0 asks for one."
    among = {"benefited": "the benefited", "front_row": "the front row"}
    rows: Rows = [
        [
            fields.number("feasible_receptors", "Feasible at", impacted, 0, 100_000),
            fields.number("feasible_percent", "and at", "Of the impacted.", 0, 100, "%"),
        ],
        [
            fields.number("design_goal_receptors", "Design goal at", "0 asks for one.", 0, 100_000),
            fields.number("design_goal_percent", "and at", "", 0, 100, "%"),
        ],
        fields.choice("design_goal_of", "Counted among", among),
        fields.number(
            "cost_per_m2", "A wall costs", "Of its face.", 0.01, 1e9, f"per {square}"
        ).optional,
        fields.number(
            "cost_per_benefited", "Most cost", "For each benefited receptor.", 1, 1e12
        ).optional,
        fields.number(
            "area_per_benefited_m2", "Most area", "For each benefited receptor.", 1, 1e9, square
        ).optional,
    ]

    def save(values: Values) -> None:
        edit_policy(job, values | {k: values[k] and values[k] * s for k, s in scales.items()})

    values: Values = dict(job.policy)
    values |= {key: values[key] and values[key] / scale for key, scale in scales.items()}
    return Form("A feasible and reasonable wall", rows, values, save)


def residents_form(job: Job) -> Form:
    names = {AS_BUILT: "As built"} | {key: one.name for key, one in job.here.designs.items()}
    views = {None: "not known", True: "for it", False: "against it"}
    hint = "The result of the state's own vote or survey."
    rows = [fields.choice(key, name[:20], views, hint) for key, name in names.items()]

    def save(values: Values) -> None:
        known = {"" if k == AS_BUILT else k: v for k, v in values.items() if v is not None}
        job.add(job.settings.changed(residents=known))

    values = {key or AS_BUILT: view for key, view in job.settings.residents.items()}
    return Form("The residents' views", rows, values, save)
