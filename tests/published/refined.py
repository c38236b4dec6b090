from functools import cache

from gaptui.predict.models import predict
from gaptui.predict.refined.engine import Terms
from gaptui.predict.refined.model import compute
from gaptui.site.presets import load_site
from tests.published.case import Case, Section
from tests.published.reflections import OHIO, REPORT, ROWS
from tests.published.tnm import mean_and_rms

TERMS = {
    "ends": "Without diffraction round the ends",
    "tops_in_turn": "With the best top only",
    "fading": "With reflections that switch off at an edge",
    "ground_image": "Without the ground's image behind a top",
    "air": "Without air absorption",
}


def with_median(site):
    """The report's text gives both Cincinnati sites a median barrier of about 1 m."""
    inner = site.lanes[2:4]
    y, z = (inner[0].y + inner[1].y) / 2, inner[0].z
    median = {"name": "median", "y": y, "bottom": z, "top": z + 1}
    return site.changed(walls=[*site.walls, median]) if "Cincinnati" in site.name else site


def scored(levels):
    """The site, case and error of each microphone."""
    return [
        (name, one.case, one.leq - one.measured) for name in OHIO for one in levels(load_site(name))
    ]


@cache
def errors(model):
    if model in ("refined", "gap"):
        return scored(lambda site: predict(site, model).receivers)
    listed = {(row["site"], row["receiver"]): float(row[model]) for row in ROWS if row[model]}
    every = [(name, one) for name in OHIO for one in load_site(name).receivers]
    return [
        (name, case, listed[name, one.name] - one.measured)
        for (name, one), (_, case, _) in zip(every, errors("gap"), strict=True)
    ]


def tables():
    lines = [
        "",
        "| Microphones | Count | refined | gap | Printed 1.0 | Printed 2.0 |",
        "|---|" + "--:|" * 5,
    ]
    for group in ("All", *OHIO, 1, 2, 3, 4, 5):
        found = [
            [error for site, case, error in errors(model) if group in ("All", site, case)]
            for model in ("refined", "gap", "version_1", "version_2")
        ]
        name = f"Case {group}" if isinstance(group, int) else group
        lines.append(f"| {name} | {len(found[0])} | {' | '.join(map(mean_and_rms, found))} |")
    trials = {text: (lambda site: site, Terms(**{term: False})) for term, text in TERMS.items()}
    trials["With Cincinnati's median barriers"] = with_median, Terms()
    trials["With soft ground"] = lambda site: site.changed(ground="soft"), Terms()
    lines += ["", "| refined, all microphones | Error |", "|---|--:|"]
    for text, (change, terms) in trials.items():
        found = scored(lambda site, c=change, t=terms: compute(c(site), lambda _: None, t)[0])
        lines.append(f"| {text} | {mean_and_rms([error for *_, error in found])} |")
    return lines


def california(index, lined=False):
    return predict(load_site("california" + "-lined" * lined), "refined").receivers[index].leq


SECTIONS = [
    Section(
        "refined: against the field",
        REPORT,
        "Errors are predicted less measured with no calibration, as mean / root mean square. No "
        "constant is fitted, but refined was developed with these microphones in view, so they "
        "flatter it. At the one site kept out of all development (30 microphones), gap erred by "
        "2.1 dB, and refined by 3.0 dB in a form that also took 1.5 dB per doubling of distance "
        "from reflected paths. Its present form has not been scored there. Here the aim of 1.5 dB "
        "is missed, and the report's version 2.0 does better. At California, measured in 1980, "
        "refined reads 2 to 3 dB low; gap, with the vehicles of that time, is closer. The drop "
        "from lining is right on average, and up to 1.7 dB out at a single microphone.",
        [
            *(
                Case(
                    f"California, level at microphone {index + 1}",
                    one.measured,
                    None,
                    lambda i=index: california(i),
                )
                for index, one in enumerate(load_site("california").receivers)
            ),
            *(
                Case(
                    f"California, drop from lining at microphone {index + 1}",
                    drop,
                    None,
                    lambda i=index: california(i) - california(i, True),
                )
                for index, drop in enumerate((3.2, 3.9, 3.3))
            ),
        ],
        tables,
    )
]
