"""What goes wrong on a real day, by keyboard."""

from datetime import datetime
from pathlib import Path

import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.field.passby import at_one_speed
from gaptui.job.entries import Meter, MeterAside, Reading, SetAside, Setup, Value
from gaptui.job.job import Job
from gaptui.meters.reader import read_levels
from gaptui.site.model import Site
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import setups, sites
from gaptui.study.recording.merging import merge_jobs
from gaptui.study.recording.pasted_sheet import read_sheet
from gaptui.study.results.logs import log_entry
from gaptui.study.results.passbys import with_emission
from gaptui.study.results.runs import run_result
from tests.builders import add_run, flows, road, wall_site
from tests.driving import launched, pilot_test
from tests.study.results.test_logs import write_log


def said(job, run):
    return " ".join(one.text for one in run_result(job, run).verdict.findings)


@pytest.mark.parametrize("heading", ["", "min A B C\n"])
def test_a_blank_between_spaces_never_moves_a_level_to_another_meter(heading):
    names, text = {name: name for name in "ABC"}, heading + "6 71.5 67.6 62.4\n7 72.3 {} 63.2"
    with pytest.raises(InputError, match="Line 2 lacks a level"):
        read_sheet(text.format(""), names, "A", 1, 60)
    assert read_sheet(text.format("-"), names, "A", 1, 60)[1].levels == {"A": 72.3, "C": 63.2}


@pilot_test
async def test_undo_does_not_reach_past_a_swap_or_a_setting_aside(job):
    run = add_run(job, None, {"A": 70, "B": 60})
    async with launched(job, "measure") as user:
        await user.keys("cB\nA", "<f2>", "u")
        user.sees("nothing to undo here: m or c changes")
        job.add(SetAside(reason="rain"), run=run)
        await user.keys("u")
        user.sees("j, x sets the run aside or back")
    assert not run.undone


@pilot_test
async def test_keys_on_a_row_with_typed_totals_are_not_lost_in_silence(job):
    async with launched(job, "measure") as user:
        await user.keys("67\nqq", "o5\n30", "<f2>", "<escape>", "q")
        user.sees("Near side has typed totals")
    assert "keyed on after its totals were typed" in said(job, job.runs[0])


def test_a_short_count_and_a_dead_meter_are_pointed_out(job):
    run = add_run(job, None, {"A": 70, "B": 60}, traffic=60)
    assert "EB was counted for only 1:00 of the run's 15:00" in said(job, run)
    job.add(run.state.setup.changed(microphones={"A": "A", "B": "B", "C": "C"}), run=run)
    assert "set just the meter at C aside" in said(job, run)
    assert "calibration after at C" in said(job, run)


def test_a_site_that_rests_on_a_run_to_be_repeated_says_so(job):
    sites.save_site(job, wall_site())
    add_run(job, "after", {"house": 56}, duration=60)
    assert "rests on run 1 alone, which should be repeated" in compare(job).validation.finding
    add_run(job, "after", {"house": 56})
    assert "rests on" not in compare(job).validation.finding


def test_a_run_dated_next_morning_does_not_keep_yesterdays_weather(job):
    run = setups.start_run(job, add_run(job, None, {"A": 70}, wind_kmh=24.0).state.setup)
    sheet = run.state.sheet
    assert (sheet.wind_kmh, sheet.checks["A"].before) == (24, 94)
    morning = datetime.fromisoformat("2026-05-05T07:30-04:00")
    dated = setups.without_another_days(job, run, sheet.changed(started=morning))
    assert (dated.wind_kmh, dated.checks["A"].before, dated.operator) == (None, None, "test")
    typed = sheet.changed(started=morning, wind_kmh=3.0)
    dated = setups.without_another_days(job, run, typed)
    assert (dated.wind_kmh, dated.temperature_c) == (3, None)


def test_a_microphone_that_sat_out_a_run_gets_its_own_meter_back(job):
    first = add_run(job, None, {"ref": 72, "A": 60}, meters={"ref": Meter(serial="1")})
    add_run(job, None, {"B": 60}, meters={"B": Meter(serial="4")})
    assert setups.carried_sheet(job, first.state.setup).meters["ref"].serial == "1"


@pilot_test
async def test_a_letter_always_gives_the_same_choice(job):
    add_run(job, "after", {"A": 70})
    async with launched(job, "measure") as user:
        for letters, phase in (("b", "before"), ("b", "before"), ("bb", "background")):
            await user.keys(f"m{letters}", "<f2>")
            assert job.runs[0].state.setup.phase == phase


def test_emission_levels_from_a_survey_that_is_set_aside_are_warned_of(job):
    values = [Value(level=level, vehicle="auto", speed_kmh=90) for level in (70, 72)]
    run = job.start_run(Setup(method="passby"), *(Reading(microphone="1", value=v) for v in values))
    classes = run_result(job, run).microphones[0].levels.classes
    sites.save_site(job, with_emission(wall_site(), classes)[0])
    job.add(SetAside(reason="too near"), run=run)
    assert "is from run 1, which is set aside" in " ".join(compare(job).warnings)


def test_pass_bys_at_two_speeds_still_give_a_mean():
    found = at_one_speed([(70, 80), (70, 82), (95, 84), (95, 86)], None, 5)
    assert (found.speed_kmh, found.mean) == (95, 85)


def test_a_copy_of_a_wall_that_fell_short_falls_short_too(job):
    sites.save_site(job, site := wall_site())
    add_run(job, "before", {"house": 65})
    add_run(job, "after", {"house": 59})
    sites.save_design(job, "same", site.walls)
    found = compare(job).designs[0].assessment
    assert found.judged[0].loss == approx(6) and found.meets_goal is False


def test_a_receiver_that_marks_an_unshielded_place_is_no_home(job):
    site = wall_site()
    marker = site.receivers[1].changed(name="field", x=900, dwellings=5)
    sites.save_site(job, site.changed(receivers=[*site.receivers, marker]))
    add_run(job, "unshielded", {"house": 65}, stood_at={"house": "field"})
    assert [one.receiver.name for one in compare(job).assessment.judged] == ["house"]


@pilot_test
async def test_another_policy_asks_before_it_drops_the_states_rules(job):
    sites.save_site(job, wall_site())
    async with launched(job, "criteria") as user:
        await user.keys("f3", "<f2>", "p", "<down>", "<down>", "\n")
        user.sees("has been edited")
        await user.keys("k")
    assert job.policy.follows_iso and job.policy.feasible_receptors == 3


@pilot_test
async def test_a_panel_is_offered_for_a_gap_whose_walls_run_through_points(job):
    walls = [
        {"name": "near", "points": [[-10, -4, 0, 4], [200, -4, 0, 5]]},
        {"name": "far", "points": [[-200, 0, 0, 5], [0, 0, 0, 4]]},
    ]
    sites.save_site(job, road(20, flows(100), receiver={"y": -20}, walls=walls))
    async with launched(job, "site") as user:
        await user.keys(*["<right>"] * 4, "a", *["<down>"] * 6, "0.8", "<f2>")
    near, far = job.site.walls
    assert not near.panels
    assert [(one.face, one.x, one.nrc) for one in far.panels] == [("-y", (-10, 0), 0.8)]


@pilot_test
async def test_a_design_raises_a_wall_past_the_reference_on_top_of_it(job):
    sites.save_site(job, wall_site())
    add_run(job, "after", {"ref": 72, "house": 56})
    async with launched(job, "site") as user:
        await user.keys("kntall\n", "<right>", "\n\n\n6", "<f2>")
    assert job.site == wall_site()
    assert compare(job).designs[0].assessment.judged[0].loss > 12


@pytest.mark.parametrize("site", [road(30, flows(100)), wall_site(), Site()])
@pilot_test
async def test_another_projects_run_joins_no_site_unasked(job, site):
    with Job.open(Path("other.gap")) as other:
        sites.save_site(other, site.changed(name="Loyola"))
        add_run(other, None, {"r": 70})
    sites.save_site(job, wall_site())
    async with launched(job, "tools") as user:
        await user.keys("jother.gap", "<f2>")
        user.sees("This job has no site 'Loyola'")
        await user.keys("\nLoyola\n")
    assert [len(site.runs) for site in job.sites] == [0, 1]


def test_a_merge_that_cannot_ask_says_once_where_it_put_the_runs(job):
    sites.save_site(job, wall_site().changed(name="Elm"))
    with Job.open(Path("oak.gap")) as other:
        add_run(other, None, {"r": 70})
        assert "Its site, oak, was taken to be Elm." in merge_jobs(job, other)
        assert merge_jobs(job, other) == "No runs were new."


def test_a_dead_meters_log_cuts_the_others_only_until_it_is_set_aside(job):
    run = job.start_run(Setup(method="log", microphones={"A": "A", "B": "B"}))
    for key, levels in (("A", [60] * 180 + [70] * 720), ("B", [60] * 180)):
        write_log("log.csv", levels)
        entry, samples = log_entry(key, "log.csv", read_levels(Path("log.csv")))
        job.add(entry, run=run, samples=samples)
    assert "The log of B is shorter than the others" in said(job, run)
    job.add(MeterAside(microphone="B", reason="battery"), run=run)
    # A fifth of the time at 60 dB and the rest at 70.
    assert run_result(job, run).microphones[0].leq == approx(69.14, abs=0.01)


def test_unlike_events_of_a_mobile_source_are_warned_of(gaptui):
    words = ["calc", "mobile", "--per-hour", "4", "--steady-s", "30", "--steady"]
    # Their energy mean is 83.18, and their plain mean 74.
    assert "9.18 dB louder" in " ".join(gaptui.json(*words, "70 90 70 70 70")["warnings"])
    assert not gaptui.json(*words, "70 71 70 70 70")["warnings"]


@pytest.mark.parametrize(
    "text", ["70.1 60.1 55.1\n70.2 55.2 50 trucks", "21 70.1 60.1\n23 70.2 60.2\n24 70.3 60.3"]
)
def test_a_number_that_may_be_no_level_is_not_pasted_as_one(text):
    with pytest.raises(InputError, match="Nothing was pasted"):
        read_sheet(text, {name: name for name in "ABC"}, "A", 1, 60)


def test_times_and_events_between_spaces_stay_whole():
    text = "9:58 AM 70.1 60.1\n9:59 AM 70.2 60.2 siren at 50 m"
    last = read_sheet(text, {"A": "A", "B": "B"}, "A", 1, 60)[1]
    assert (last.number, last.levels, last.event) == (2, {"A": 70.2, "B": 60.2}, "siren at 50 m")


def test_a_second_merge_of_several_sites_keeps_each_run_at_its_own(job):
    sites.save_site(job, wall_site("Mill"))
    add_run(job, "after", {"house": 56})
    with Job.open(Path("other.gap")) as other:
        sites.save_site(other, wall_site("Elm"))
        sites.add_site(other, "Oak")
        for _ in range(2):
            for site in other.sites:
                other.here = site
                add_run(other, "after", {"house": 60})
            account = merge_jobs(job, other)
    assert {site.name: len(site.runs) for site in job.sites} == {"Mill": 1, "Elm": 2, "Oak": 2}
    assert "differ" not in account


def test_a_design_is_not_known_where_the_wall_as_built_is_not(job):
    job.add(job.project.changed(policy=job.policy.changed(loss_standard="iso-10847")))
    sites.save_site(job, site := wall_site())
    add_run(job, "after", {"house": 59})
    sites.save_design(job, "same", site.walls)
    assert compare(job).designs[0].assessment.meets_goal is None


@pilot_test
async def test_l_chooses_a_log(job):
    async with launched(job, "measure") as user:
        await user.keys("n\nl", "<f2>")
    assert job.runs[0].state.setup.method == "log"


@pilot_test
async def test_the_last_field_of_a_tall_form_is_seen(job):
    add_run(job, None, dict.fromkeys("ABCDE", 70))
    async with launched(job, "measure") as user:
        await user.keys("<f2>", "<up>")
        user.sees("Cal. before E 94")
