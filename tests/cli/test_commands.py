from pathlib import Path

import pytest
from pytest import approx

from gaptui import __version__
from gaptui.study.recording.demo import wall_day
from tests.builders import MANUAL_READINGS, MANUAL_TALLY

PAIRS = list(MANUAL_TALLY.items())


def write(text, encoding="utf-8", name="levels.csv"):
    Path(name).write_bytes(text.encode(encoding))
    return name


@pytest.mark.parametrize(
    "text",
    [
        "level,count\n" + "".join(f"{level},{count}\n" for level, count in PAIRS),
        "".join(f"{level},{count}\n" for level, count in PAIRS),
        "Elm Street, north\n\nCOUNT;Level (dBA)\n"
        + "".join(f"{c};{v},0\n\n" for v, c in PAIRS)
        + "50;Total\n",
        '"Level"\t"Count"\r\n59\t\r\n'
        + "".join(f'"{v}"\t"{c}"\r\n' for v, c in PAIRS)
        + "Total\t50",
        "".join(f"{level} {count}\n" for level, count in PAIRS),
        "\n".join(map(str, MANUAL_READINGS)),
        "dBA\n" + "\n".join(f"{level},0" for level in MANUAL_READINGS) + "\nLeq,70.5\n",
        "No.,Reading\n" + "".join(f"{n},{v} dB\n" for n, v in enumerate(MANUAL_READINGS, 1)),
        ", ".join(map(str, MANUAL_READINGS)),
        "\n".join(" ".join(map(str, MANUAL_READINGS[n : n + 10])) for n in range(0, 50, 10)),
    ],
    ids=range(10),
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_manuals_example_however_it_is_written(gaptui, text, encoding):
    found = gaptui.json("levels", write(text, encoding))
    assert found["leq"] == approx(70.47, abs=0.005)
    keys = ("samples", "l10", "l50", "l90", "lmax", "lmin", "l10_test")
    assert [found[key] for key in keys] == [50, 76, 66, 62, 78, 58, "pass"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("hello\nworld\n", "no levels"),
        ("67\n675\n68\n", "row 2: 675 dB is outside"),
        ("67\n6B\n68\n", "row 2: '6B' is not a level"),
        ("67\nnan\n68\n", "row 2: 'nan'"),
        ("level,count\n67,-1\n", "row 2: the count"),
        ("level,count\n67,2.5\n", "not a whole number"),
        ("level,count\n67,0\n", "no counts"),
        ("level,count\n67,99999999999\n", "limit"),
        ("67,5\n71,2\n66,1\n", "--as tally or --as readings"),
    ],
)
def test_bad_levels_name_the_file_and_cause(gaptui, text, message):
    error = gaptui.error("levels", write(text))
    assert "levels.csv" in error and message in error


def test_a_flag_settles_a_comma(gaptui):
    name = write("67,5\n71,2\n66,1\n")
    assert gaptui.json("levels", name, "--as", "tally")["samples"] == 8
    assert gaptui.json("levels", name, "--as", "readings")["lmax"] == 71.2


def test_il(gaptui):
    levels = ["il", "--before", 70, "--after", 60, "--before-ref", 75, "--after-ref"]
    assert gaptui.json(*levels, 73) == {"insertion_loss": 8, "rule": "adjusted", "warnings": []}
    assert gaptui.json(*levels, 71)["insertion_loss"] is None
    assert "10.0 dB" in gaptui.text(*levels, "74,5")
    assert "--after-ref" in gaptui.error(*levels, "nan")


def test_predict(gaptui):
    found = gaptui.json("predict", "problem-7")
    one = found["receivers"][0]
    assert (found["model"], one["leq"], one["insertion_loss"]) == (
        "fhwa108",
        approx(55.82, abs=0.01),
        approx(9.44, abs=0.02),
    )
    assert [one[key] for key in ("leq_single_wall", "degradation", "case", "measured")] == [
        None
    ] * 4
    assert "EB: auto" in gaptui.text("predict", "problem-7", "--working")


def test_predict_with_the_published_factors(gaptui):
    found = gaptui.json("predict", "dayton", "--calibration", "ohio-1998", "--working")
    one = found["receivers"][5]
    assert (one["case"], one["leq_uncalibrated"] - one["leq"]) == (3, approx(2.3, abs=1e-3))
    assert one["degradation"] == approx(one["leq"] - one["leq_single_wall"], abs=1e-3)
    assert one["images"][1]["reflections"] == 1 and "closely resemble" in " ".join(
        found["warnings"]
    )
    assert "belongs to the model gap" in gaptui.error(
        "predict", "i-440", "--calibration", "ohio-1998"
    )


def test_unknown_names_get_a_suggestion(gaptui):
    assert "Did you mean 'dayton'" in gaptui.error("predict", "daytn")
    assert "Did you mean 'image3'" in gaptui.error("predict", "dayton", "--model", "image")
    assert "no such file" in gaptui.error("predict", "missing.toml")


def test_show_reads_a_job_that_is_open(gaptui, job):
    wall_day(job)
    runs = gaptui.json("show", job.path)["runs"]
    assert len(runs) == 4 and len(runs[0]["readings"]) == 50
    assert runs[0]["l10"] == sorted(runs[0]["readings"])[-5]
    assert "before and after (5.4)" in gaptui.text("show", job.path)


def test_show_and_open_create_nothing_by_mistake(gaptui):
    assert "no such job" in gaptui.error("show", "missing.gap")
    assert "needs a terminal" in gaptui.error("open", "missing.gap")
    assert "not a gaptui job" in gaptui.error("measure", write("67\n"))
    assert not Path("missing.gap").exists()


def test_version(gaptui):
    assert gaptui.text("--version") == f"gaptui {__version__}\n"
