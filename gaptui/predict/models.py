"""The models by name, and the choice of one from a site's geometry."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module

from gaptui.errors import InputError, suggest
from gaptui.predict import fhwa108, gap, image3, refined, tnm
from gaptui.predict.cmhc import model as cmhc
from gaptui.predict.parallel.levels import evaluate
from gaptui.predict.result import Computed, Prediction
from gaptui.progress import Progress
from gaptui.site.layout import find_canyon, find_gaps
from gaptui.site.model import Site


@dataclass(frozen=True)
class ModelInfo:
    summary: str
    reference: str
    compute: Callable[[Site, Progress], Computed]
    equations: tuple[str, ...]  # enough for a reviewer to work a level out again
    hourly: bool = True
    rail: bool = False
    parallel_only: bool = True
    background: bool = False  # whether its levels include a receiver's background
    map_points: int = 2000  # as many as take a few seconds


def _on_demand(package: str, site: Site, progress: Progress) -> Computed:
    """These models need SciPy, which is slow to load."""
    found: Computed = import_module(f"gaptui.predict.{package}.model").compute(site, progress)
    return found


MODELS = {
    "fhwa108": ModelInfo(
        "open ground, walls and berms, without reflections",
        "Barry and Reagan, FHWA Highway Traffic Noise Prediction Model, FHWA-RD-77-108, 1978",
        partial(evaluate, fhwa108.setup),
        fhwa108.EQUATIONS,
    ),
    "image3": ModelInfo(
        "reflections between walls on both sides of the road",
        "Bowlby and Cohn, IMAGE-3, Transportation Research Record 937, 1983",
        partial(evaluate, image3.setup),
        image3.EQUATIONS,
    ),
    "gap": ModelInfo(
        "reflections through an overlap gap",
        "Herman and Clum, Traffic Noise Barrier Overlap Gap Design, FHWA/OH-98/007, 1998",
        partial(evaluate, gap.setup),
        gap.EQUATIONS,
    ),
    "cmhc": ModelInfo(
        "roads and railways over 24 hours, by the Canadian method",
        "Halliwell and Quirt, Traffic Noise Prediction, NRC Building Research Note 146, 1980",
        cmhc.compute,
        cmhc.EQUATIONS,
        hourly=False,
        rail=True,
        parallel_only=False,
    ),
    "tnm": ModelInfo(
        "today's vehicles, real ground, curves and terrain (not the FHWA's program)",
        "Menge and others, FHWA Traffic Noise Model Technical Manual, FHWA-PD-96-010, 1998. "
        "This is not the FHWA's program",
        partial(_on_demand, "tnm"),
        tnm.EQUATIONS,
        parallel_only=False,
        map_points=400,
    ),
    "refined": ModelInfo(
        "an overlap gap in octaves, with end diffraction and today's vehicles",
        "gaptui's own, from FHWA/OH-98/007, FHWA-PD-96-010 and ISO 9613-2",
        partial(_on_demand, "refined"),
        refined.EQUATIONS,
        parallel_only=False,
        background=True,
        map_points=600,
    ),
}


def choose_model(site: Site, for_job: bool = False) -> tuple[str, str]:
    """The model that suits the geometry, and why. A job gets today's vehicles where it can."""
    if site.tracks and not site.irregular:
        return "cmhc", "the site has a railway"
    if (gaps := find_gaps(site)) and gaps[0].length >= 0:
        reason = f"walls '{gaps[0].far.name}' and '{gaps[0].near.name}' overlap"
        if site.irregular:
            return "refined", f"{reason}, and the site has {site.irregular[0]}"
        return "gap", reason
    if site.irregular:
        return "tnm", f"the site has {site.irregular[0]}"
    if find_canyon(site):
        return "image3", "walls face each other across the road"
    if for_job:
        return "tnm", "it has today's vehicles"
    return "fhwa108", "there is no overlap gap, and no walls face each other"


def still_suits(model: str | None, site: Site) -> bool:
    """Whether a job that has this model keeps it, although a new job might get another."""
    best = choose_model(site)[0]
    if model == "cmhc" and site.tracks:
        return True
    return model == best or (best, model) in (("gap", "refined"), ("fhwa108", "tnm"))


def missing_parts(site: Site) -> list[str]:
    parts = {
        "lanes": site.lanes or site.tracks,
        "receivers": site.receivers,
        "traffic": site.traffic or site.tracks,
    }
    return [name for name, part in parts.items() if not part]


def silent_lanes(site: Site) -> list[str]:
    """Warnings of lanes that a period does not mention. One given as empty is meant to be."""
    heard = {receiver.traffic for receiver in site.receivers}
    return [
        f"'{period}' has no traffic for these lanes, so they are silent: {', '.join(names)}."
        for period, flows in site.traffic.items()
        if flows and (period in heard or None in heard or not heard)
        if (names := [lane.name for lane in site.lanes if lane.name not in flows])
    ]


def predict(site: Site, model: str | None = None, progress: Progress | None = None) -> Prediction:
    """Levels at the site's receivers. With no model named, the geometry picks one."""
    model, reason = (model.lower(), "it was asked for") if model else choose_model(site)
    if model not in MODELS:
        raise InputError(f"There is no model '{model}'. {suggest(model, MODELS)}")
    if missing := missing_parts(site):
        raise InputError(f"The site has no {' and no '.join(missing)}. Add them to predict.")
    if far := next(filter(None, map(site.out_of_reach, site.receivers)), None):
        raise InputError(far)
    info = MODELS[model]
    if info.parallel_only and site.irregular:
        raise InputError(
            f"{model} takes only straight, parallel lanes and walls, and this site has "
            f"{' and '.join(site.irregular)}. Use {choose_model(site)[0]}."
        )
    if not info.rail and not (site.lanes and site.traffic):
        raise InputError(f"{model} needs lanes and their traffic. For a railway, use cmhc.")
    receivers, warnings = info.compute(site, progress or (lambda _: None))
    warnings = (*silent_lanes(site), *warnings)
    if model in ("cmhc", "tnm", "refined") and any(lane.stop_and_go for lane in site.lanes):
        warnings += (f"{model} takes stop-and-go lanes as flowing; fhwa108 has their own levels.",)
    if site.tracks and not info.rail:
        warnings += (f"{model} leaves out the railway; cmhc has it.",)
    return Prediction(model, reason, receivers, warnings, "Leq(h)" if info.hourly else "Leq(24)")


def model_label(name: str) -> str:
    """For a heading over results, where tnm must not pass for the FHWA's program."""
    return "tnm, not FHWA's" if name == "tnm" else name
