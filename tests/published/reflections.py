import csv
from functools import cache, partial
from pathlib import Path
from statistics import median

from gaptui.predict.models import predict
from gaptui.site.presets import load_calibration, load_site
from gaptui.study.compare.calibration import apply_calibration
from tests.published.case import Case, Section

REPORT = "Herman and Clum, Traffic Noise Barrier Overlap Gap Design, FHWA/OH-98/007 (1998)"
OHIO = ("cincinnati-1", "cincinnati-2", "dayton")


def printed(name):
    lines = (Path(__file__).parent / name).read_text("utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


ROWS = printed("overlap-gap.csv")


@cache
def receivers(site, calibration=None):
    prediction = predict(load_site(site), "gap")
    if calibration:
        prediction = apply_calibration(prediction, load_calibration(calibration))
    return {one.name: one for one in prediction.receivers}


def misses(cases, sites=OHIO, column="version_1", name="leq"):
    pairs = [(receivers(row["site"])[row["receiver"]], row) for row in ROWS if row["site"] in sites]
    return [abs(getattr(one, name) - float(row[column])) for one, row in pairs if one.case in cases]


def wrong_cases():
    listed = [row for row in ROWS if row["case"]]
    return sum(receivers(row["site"])[row["receiver"]].case != int(row["case"]) for row in listed)


def i_440(index, name, nrc=0.05):
    site = load_site("i-440")
    site = site.changed(walls=[site.walls[0].changed(nrc=nrc), site.walls[1]])
    return getattr(predict(site, "image3").receivers[index], name)


OPEN = (2, 3, 4, 5)
SINGLE = {"cases": range(7), "column": "single_wall", "name": "leq_single_wall"}
SECTIONS = [
    Section(
        "gap: the report's printed levels",
        REPORT,
        "The Ohio rows are the size of the difference from the printed level, over 64 microphones. "
        "Case 1 differs by design: where both walls cross a path, the report's text takes the "
        "greater path difference, while its printed levels behave as if the far wall were always "
        "taken. gaptui follows the text. The printed single-wall levels differ most at Dayton and "
        "within a metre of a wall's top.",
        [
            *(
                Case(
                    f"Cases 2 to 5, worst at {site}", 0, 0.75, lambda s=site: max(misses(OPEN, [s]))
                )
                for site in OHIO
            ),
            Case("Cases 2 to 5, median", 0, 0.15, lambda: median(misses(OPEN))),
            Case("Microphones of appendix F in another case", 0, 0, wrong_cases),
            Case("Case 1, worst", 0, None, lambda: max(misses([1]))),
            Case("Single wall, median", 0, None, lambda: median(misses(**SINGLE))),
            Case("Single wall, worst", 0, None, lambda: max(misses(**SINGLE))),
            *(
                Case(
                    f"{row['site']}, microphone {row['receiver']}, with ohio-1998",
                    float(row["calibrated"]),
                    1.5 if "lined" in row["site"] else 0.5,
                    lambda row=row: receivers(row["site"], "ohio-1998")[row["receiver"]].leq,
                )
                for row in ROWS
                if row["site"] not in OHIO
            ),
        ],
    ),
    Section(
        "image3: I-440, Nashville",
        "Bowlby and Cohn, IMAGE-3, Transportation Research Record 937 (1983)",
        "The program stopped once an image added under 0.1 dB. gaptui sums on, which adds up to "
        "0.4 dB.",
        [
            Case(f"Receiver {index + 1}, {what}", value, 0.5, partial(i_440, index, *how))
            for index, values in enumerate([(73.0, 63.0, 67.0, 65.7), (72.6, 64.6, 69.3, 66.2)])
            for value, (what, *how) in zip(
                values,
                [
                    ("no wall", "leq_no_barrier"),
                    ("one wall", "leq_single_wall"),
                    ("both walls", "leq"),
                    ("one lined to NRC 0.65", "leq", 0.65),
                ],
                strict=True,
            )
        ],
    ),
]
