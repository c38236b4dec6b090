"""The minute sheet at 80x24, and what a record holds."""

import io
from pathlib import Path

import pytest
from PIL import ExifTags, Image
from pytest import approx

from gaptui.errors import InputError
from gaptui.files.pictures import read_picture
from gaptui.job.entries import Setup, Totals
from gaptui.job.job import Job
from gaptui.study.recording import setups, sites
from gaptui.study.recording.minute_sheet import MinuteSheet
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.minutes import cell_text, minutes
from gaptui.study.results.runs import run_results
from tests.builders import wall_site
from tests.driving import launched, pilot_test

SETUP = Setup(method="intervals", microphones={"1": "house", "2": "ref"}, rows=("EB", "WB"))


def grid(job):
    rows = minutes(Job(job.path).runs[-1])
    return [(*(cell_text(row.cells.get(key)) for key in "12"), row.event) for row in rows]


def wait(user, clock, seconds):
    for _ in range(seconds):
        clock.advance(1)
        user.app.place.tick()


@pilot_test
async def test_rows_come_from_the_clock_and_any_cell_can_be_corrected(job, clock):
    job.start_run(SETUP)
    async with launched(job, "measure", clock) as user:
        await user.keys("p")
        wait(user, clock, 62)
        await user.keys("66.4\n74\n", "xaircraft\n", "<backspace>", "\n")
        wait(user, clock, 60)
        await user.keys("70\n")  # and the reference is missed, as is all of minute 3
        wait(user, clock, 120)
        await user.keys("xdog\nhouse\n", "80\n7q4.5\n")
        user.sees("4 09:04 (80.0) 74.5 dog: left out at house", "Leq 68.6 74.3")
        await user.keys(*["<up>"] * 4, "<right>", "73\n")
        user.sees("Corrected 74 to 73 in minute 1")
        wait(user, clock, 60)
        await user.keys("67\n")
    assert grid(job) == [
        ("66.4", "73.0", ""),
        ("70.0", "", "aircraft: kept"),
        ("", "", ""),
        ("(80.0)", "74.5", "dog: left out at house"),
        ("67.0", "", ""),
    ]
    assert run_results(job)[0].microphones[0].levels.duration_s == 180


@pytest.mark.parametrize(
    "text",
    [
        "66.4\t74\n\n(70)\t73,5\tdog\n",
        "Minute;Ends;REF;house;Event\n1;9:01;74;66.4;\n3;9:03;73.5;(70);dog\nLeq;;73.8;66.4\n",
        "1 66.4 74\n3 (70) 73.5 dog",
    ],
)
def test_a_finished_sheet_is_pasted(job, clock, text):
    sheet = MinuteSheet(Recorder(job, job.start_run(SETUP), clock.clock))
    sheet.paste(text)
    wanted = [("66.4", "74.0", ""), ("", "", ""), ("(70.0)", "73.5", "dog: left out at house")]
    assert grid(job) == wanted
    for bad in ("66 67 68", "66\t740", "1 60 61\n2 62 63"):
        with pytest.raises(InputError, match="Nothing was pasted"):
            sheet.paste(bad)
    assert grid(job) == wanted


@pilot_test
async def test_a_paper_sheet_with_swapped_meters_and_a_slip(job):
    sites.save_site(job, wall_site())
    counts = {"auto": 79, "medium_truck": 6, "heavy_truck": 6}
    totals = [
        Totals(row=n, duration_s=900, vehicles=counts, speeds_kmh={"auto": 75}) for n in (0, 1)
    ]
    job.start_run(SETUP, *totals)
    async with launched(job, "measure") as user:
        await user.keys(*(f"{82 if n == 2 else 72}\n56\n" for n in range(12)))
        user.app.place.predict()
        await user.settle()
        user.sees("0.6 dB in 3 minutes: not steady", "Predicted 56.1 72.2 microphones look swapped")
        await user.keys("<ctrl+r>")
        user.sees("house and ref look swapped in run 1", "g goes to the reading in doubt")
        await user.keys("cref\nhouse\n", "g", "72\n")
        user.sees("Corrected 82 to 72 in minute 3", "steady within 0.1 dB for 3 minutes")
    found = run_results(job)[0].microphones
    assert [(one.name, one.leq) for one in found] == [("ref", approx(72)), ("house", approx(56))]


@pilot_test
async def test_looking_starts_no_run_and_names_and_units_carry_over(job):
    async with launched(job, "measure") as user:
        await user.keys("h", "l", "u", "<ctrl+r>", "<f2>")
        assert not job.runs
        await user.keys("n\nm\n1A, 1B\n\nEB, WB")
        assert "L10 test" not in " ".join(user.lines)
        await user.keys("<f2>", "<escape>", "<f6>", "g ", "<f2>", "tr\n\n\n50", "<f2>")
        await user.keys("<right>", "<right>", "a\n\n0", "<f2>", "a\n\n-50", "<f2>", "v")
        user.sees("o 1A", "o 1B")
    assert [one.name for one in job.site.receivers] == ["1A", "1B"]
    assert {lane.direction for lane in job.site.lanes} == {"EB", "WB"}
    async with launched() as user:
        await user.keys("m")
        assert user.app.job.site.units == "us"


def photograph(name):
    """Taken with the phone on its side, at 33° 45' N, 84° 24' W."""
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif.get_ifd(ExifTags.IFD.GPSInfo).update({1: "N", 2: (33, 45, 0), 3: "W", 4: (84, 24, 0)})
    Image.effect_noise((3000, 2000), 90).convert("RGB").save(name, exif=exif)


def test_a_picture_is_kept_small_and_upright():
    photograph("big.jpg")
    found = read_picture(Path("big.jpg"))
    width, height = Image.open(io.BytesIO(found.jpeg)).size
    assert width < height <= 1600 and len(found.jpeg) <= 400_000
    assert found.position == approx((33.75, -84.4))
    Path("cut.jpg").write_bytes(Path("big.jpg").read_bytes()[:5000])
    Path("notes.jpg").write_text("no picture", "utf-8")
    for name, says in (("cut.jpg", "damaged"), ("notes.jpg", "not a picture")):
        with pytest.raises(InputError, match=says):
            read_picture(Path(name))


@pilot_test
async def test_a_file_is_found_by_tab_or_by_the_picker_and_its_gps_is_offered(job):
    sites.save_site(job, wall_site())
    Path("photos").mkdir()
    photograph("photos/north.jpg")
    async with launched(job, "site") as user:
        await user.keys("rp", "ph\t\t\tlooking north\n")
        user.sees("33.75, -84.4")
        await user.keys("2", "rs", "<f3>", "n\n", "<f2>", "s", "rd12 Elm St", "<f2>")
    site = Job(job.path).here
    assert [one.kind for one, _ in site.pictures.values()] == ["photograph", "sketch"]
    assert (site.built.receiver("house").latitude, site.record.longitude) == approx((33.75, -84.4))
    assert site.record.address == "12 Elm St"


@pytest.mark.parametrize("method", ["checkoff", "intervals"])
@pilot_test
async def test_a_large_window_is_used_and_may_shrink_again(job, method):
    sites.save_site(job, wall_site())
    job.start_run(SETUP.changed(method=method))
    async with launched(job, "measure", size=(160, 50)) as user:
        await user.keys("66\n74\n")
        user.sees("Plan", "o house", "Vehicles an hour")
        assert any("██████  ██████" in line for line in user.lines)
        await user.pilot.resize_terminal(80, 24)
        await user.keys("67\n")
        assert "Plan" not in " ".join(user.lines) and len(job.runs[0].state.readings) == 3


@pytest.fixture
def sheet(job, clock):
    return MinuteSheet(Recorder(job, job.start_run(SETUP), clock.clock))


def test_a_row_that_was_begun_is_finished_before_the_cursor_follows_the_clock(job, clock, sheet):
    def wait_for(seconds):
        for _ in range(seconds):
            clock.advance(1)
            sheet.recorder.tick()
            sheet.follow()

    sheet.recorder.toggle_pause()
    wait_for(115)
    sheet.log(66)
    wait_for(8)
    sheet.log(74)
    assert grid(job) == [("66.0", "74.0", "")] and (sheet.row, sheet.column) == (2, 0)


def test_pasted_rows_are_placed_by_their_times_or_numbers(job, sheet):
    sheet.paste("Time\thouse\tref\n12:59\t60\t70\n1:00\t61\t71\n1:02\t62\t72")
    assert [row[0] for row in grid(job)] == ["60.0", "61.0", "", "62.0"]
    sheet.paste("21\t66.1\n22\t66.3")
    assert [row[:2] for row in grid(job)[20:]] == [("66.1", ""), ("66.3", "")]
    with pytest.raises(InputError, match="do not run on by 1:00"):
        sheet.paste("2:00\t60\t70\n2:05\t60\t70\n2:10\t60\t70")
    with pytest.raises(InputError, match="'ref Leq' is not a microphone"):
        sheet.paste("Minute\thouse\tref Leq\n30\t60\t70")


def test_one_undo_takes_back_a_paste_with_its_events(job, sheet):
    sheet.paste("1\t(75.0)\t60\tdog")
    sheet.recorder.undo()
    sheet.home()
    sheet.log(66)
    assert grid(job) == [("66.0", "", "")]


def test_a_new_interval_holds_for_the_rows_already_filled(job, sheet):
    sheet.paste("60\t70\n61\t71\n62\t72")
    setups.restate_run(job, job.runs[0], SETUP.changed(interval_s=300))
    assert run_results(job)[0].microphones[0].levels.duration_s == 900


def test_the_worst_slip_comes_first_and_a_long_count_is_named(job, sheet):
    sheet.paste("61\t68\n" + "62\t68.1\n62.1\t68\n" * 5 + "62\t86.3")
    sheet.recorder.add(Totals(row=0, vehicles={"auto": 60}, duration_s=280 * 60))
    (result,) = run_results(job)
    assert [one.value.level for one in result.doubted] == [86.3, 61]
    assert any("4:40:00, far longer" in one.text for one in result.verdict.findings)


def test_columns_pasted_one_after_the_other_stand_side_by_side(job, sheet):
    for text in ("60\n61", "70\n71", "62", "72"):
        sheet.paste(text)
    assert grid(job) == [("60.0", "70.0", ""), ("61.0", "71.0", ""), ("62.0", "72.0", "")]


@pytest.mark.parametrize(
    "texts",
    [
        ("house\n\n61", "ref\n70\n71"),
        ("\n61", "70\n71"),
        ("\n2\t61.0", "70\n71"),
        ("Time\tref\n12:59\t70\n1:00\t71", "Time\thouse\n1:00\t61"),
    ],
)
def test_a_meter_that_started_late_keeps_its_minutes(job, sheet, texts):
    for text in texts:
        sheet.paste(text)
    assert grid(job) == [("", "70.0", ""), ("61.0", "71.0", "")]


def test_times_before_the_first_row_are_refused_until_that_paste_is_undone(job, sheet):
    sheet.paste("10:02\t61")
    with pytest.raises(InputError, match="begin before the sheet's first row"):
        sheet.paste("10:01\t70")
    sheet.recorder.undo()
    sheet.home()
    sheet.paste("10:01\t70")
    sheet.paste("10:02\t61")
    assert grid(job) == [("70.0", "", ""), ("", "61.0", "")]
