"""Slips of the hand that must neither lose a reading nor give it to the wrong microphone."""

from pytest import approx

from gaptui.job.entries import Setup
from gaptui.job.job import Job
from gaptui.predict.models import predict
from gaptui.site.presets import load_site
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import setups, sites
from tests.builders import flows, road
from tests.driving import launched, pilot_test


def kept(job, key):
    readings = Job(job.path).runs[0].state.readings_of(key)
    return [one.value.level for one in readings if not one.spoiled]


def two_microphones(job):
    setups.start_run(job, Setup(microphones={"ref": "ref", "1": "1"}))
    return launched(job, "measure")


@pilot_test
async def test_pasted_columns_keep_to_their_microphones(job):
    async with two_microphones(job) as user:
        await user.paste("70\t60\n71\t\n72\t62\n")
        assert (kept(job, "ref"), kept(job, "1")) == ([70, 71, 72], [60, 62])
        await user.paste("73\n74\n")
        assert kept(job, "ref") == [70, 71, 72, 73, 74]
        await user.keys("u")
        await user.paste("70 71 72")
        user.sees("Nothing was pasted")
    assert (kept(job, "ref"), kept(job, "1")) == ([70, 71, 72], [60, 62])


@pilot_test
async def test_logging_on_through_the_cause_menu_loses_no_key(job):
    async with two_microphones(job) as user:
        await user.keys("90\n80\n", "x", "qq74\n66\n", "90\n80\n", "x", "75\n")
    assert (kept(job, "ref"), kept(job, "1")) == ([74, 75], [66])
    assert Job(job.path).runs[0].state.counts[0, "auto"] == 2


@pilot_test
async def test_a_new_order_of_microphones_is_taken(job):
    async with two_microphones(job) as user:
        await user.keys("70\n60\n", "m\n\n1, ref", "<f2>")
    assert list(Job(job.path).runs[0].state.setup.microphones) == ["1", "ref"]


@pilot_test
async def test_a_run_does_not_finish_over_typed_digits(job):
    async with launched(job, "measure") as user:
        await user.keys("67", "<f2>")
        user.sees("67 is typed but not logged")
        await user.keys("\n")
    assert kept(job, "1") == [67]


@pilot_test
async def test_a_long_path_stays_readable(job):
    async with launched(job, "measure") as user:
        await user.keys("i", "a-folder/" * 9 + "the-end.csv")
        user.sees("the-end.csv")


def test_a_lane_without_traffic_is_named():
    site = road(30, flows(1000), lanes=[{"name": "1", "y": 30}, {"name": "2", "y": 34}])
    assert "silent: 2." in predict(site).warnings[0]


@pilot_test
async def test_a_survey_does_not_deal_its_vehicles_among_the_last_runs_microphones(job):
    async with two_microphones(job) as user:
        await user.keys("70\n", "n\nv", "<f2>", "<escape>", "90\n70\n90\n72\n")
        user.sees("auto 2")
    assert list(setups.next_setup(job).microphones) == ["ref", "1"]


@pilot_test
async def test_a_spoiled_slot_takes_in_the_reading_still_to_come(job):
    async with two_microphones(job) as user:
        await user.keys("74\n84\n", "xp", "77\n67\n", "90\n", "x", "a88\n", "71\n61\n")
    assert (kept(job, "ref"), kept(job, "1")) == ([77, 71], [67, 61])
    assert Job(job.path).runs[0].state.counts[1, "auto"] == 1


@pilot_test
async def test_closing_checks_and_tallies_go_to_each_microphone_in_turn(job):
    async with two_microphones(job) as user:
        await user.keys("h94\n\n93.9", "<f2>", "y70:50", "<f2>", "y60:50", "<f2>")
        await user.keys("<f2>", "94.1\n94.2", "<f2>")
    state = Job(job.path).runs[0].state
    assert [(one.before, one.after) for one in state.sheet.checks.values()] == [
        (94, 94.1),
        (93.9, 94.2),
    ]
    assert [one.counts for one in state.tallies.values()] == [((70, 50),), ((60, 50),)]


@pilot_test
async def test_pasted_points_replace_the_old_and_a_tape_reads_as_it_is(job):
    sites.save_site(job, road(30, flows(1000), units="us"))
    async with launched(job, "site") as user:
        await user.keys("p")
        await user.paste("0\t100\t0\n500\t120'6\"\t-1'6")
        await user.keys("<f2>")
    assert job.site.lanes[0].points == ((0, approx(30.48), 0), approx((152.4, 36.7284, -0.4572)))


@pilot_test
async def test_a_saved_design_is_not_calibrated_away(job):
    sites.save_site(job, load_site("california"))
    job.add(job.settings.changed(fit="overall"))
    before = compare(job)
    async with launched(job, "site") as user:
        await user.keys("w\n\n\n\n0.85", "<f2>")
    after = compare(job)
    assert after.calibration.offset == before.calibration.offset
    assert after.designs[0].rows[0].calibrated < after.rows[0].calibrated - 1
    assert after.rows[0].predicted == before.rows[0].predicted


@pilot_test
async def test_fast_typing_reaches_a_field_that_a_choice_has_just_shown(job):
    async with launched(job, "site") as user:
        await user.keys("<right>", "<right>", "ahouse\n\n0" + "\n" * 7 + "b\n6", "<f2>")
    assert job.site.receivers[0].dwellings == 6
