import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.job.entries import Check, Setup, Tally, Totals, Value
from gaptui.job.job import Job
from gaptui.site.presets import load_site
from gaptui.study.recording import setups
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.lane_traffic import lane_traffic
from gaptui.study.results.runs import run_result
from tests.builders import MANUAL_READINGS, MANUAL_TALLY, add_run, good_sheet


@pytest.fixture
def start(job, clock):
    return lambda **setup: Recorder(job, setups.start_run(job, Setup(**setup)), clock.clock)


def wait(recorder, clock, seconds):
    for _ in range(seconds):
        clock.advance(1)
        recorder.tick()


def log(recorder, *levels):
    for level in levels:
        recorder.log(Value(level=level))


def result(recorder):
    """As another laptop would read it."""
    job = Job(recorder.job.path)
    return run_result(job, job.runs[recorder.run.number - 1])


def slots(recorder):
    return [one.reading.slot for one in recorder.state.readings.values()]


def test_paced_readings_fill_slots_and_a_missed_one_stays_empty(start, clock):
    recorder = start()
    for seconds in (0, 12, 7, 23):
        wait(recorder, clock, seconds)
        log(recorder, 67)
    assert slots(recorder) == [0, 1, 2, 4]
    assert "1 slot passed with no reading." in [f.text for f in result(recorder).verdict.findings]


def test_copied_readings_are_kept_as_untimed(start, clock):
    recorder = start()
    for level in MANUAL_READINGS:
        log(recorder, level)
        wait(recorder, clock, 1)
    assert slots(recorder) == [0] + [None] * 49
    assert result(recorder).microphones[0].leq == approx(70.47, abs=0.005)


@pytest.mark.parametrize(("jump", "steady"), [(600, True), (600, False), (-3600, False)])
def test_sleep_or_a_clock_change_pauses_and_is_not_counted(start, clock, jump, steady):
    recorder = start()
    recorder.count(0, "auto")
    wait(recorder, clock, 30)
    clock.advance(jump, steady)
    assert recorder.tick() == jump and not recorder.watch.running
    log(recorder, 67)
    assert (slots(recorder), recorder.counted_s, recorder.state.breaks) == ([3], 30, [jump])


def test_undo_correct_and_spoil_are_further_records(start):
    recorder = start()
    log(recorder, 60, 61, 84, 63)
    first, _, dog, _ = recorder.state.readings.values()
    recorder.undo()
    recorder.correct(first, Value(level=66))
    recorder.spoil([dog], "dog")
    assert result(recorder).microphones[0].levels.readings == (66, 61)
    typed = [
        r.entry.value.level for r in recorder.job.records if type(r.entry).__name__ == "Reading"
    ]
    assert typed == [60, 61, 84, 63]
    recorder.undo()
    recorder.undo()
    assert result(recorder).microphones[0].levels.readings == (60, 61, 84)


def test_microphones_share_slots(start, clock):
    recorder = start(microphones={"ref": "ref", "a": "a"}, reference="ref")
    log(recorder, 75, 60)
    wait(recorder, clock, 18)
    log(recorder, 90)
    wait(recorder, clock, 4)
    log(recorder, 88)
    assert slots(recorder) == [0, 0, 1, 1]
    recorder.spoil_round(recorder.last, "aircraft")
    assert [one.levels.readings for one in result(recorder).microphones] == [(75,), (60,)]


def test_a_paper_tally_gives_the_manuals_result(start):
    recorder = start()
    recorder.add(Tally(microphone="1", counts=tuple(MANUAL_TALLY.items())))
    levels = result(recorder).microphones[0].levels
    assert (levels.statistics.l10, levels.test.outcome, levels.duration_s) == (76, "pass", 500)


def test_intervals_are_weighted_by_duration(start):
    recorder = start(method="intervals", interval_s=60)
    log(recorder, 70, 95)
    recorder.spoil([recorder.last], "aircraft")
    recorder.log(Value(level=60, duration_s=540))
    levels = result(recorder).microphones[0].levels
    assert (levels.statistics.leq, levels.statistics.l10) == (approx(62.79, abs=0.01), None)


def test_counts_are_scaled_by_the_time_really_counted(start, clock):
    recorder = start()
    log(recorder, 67)
    wait(recorder, clock, 100)  # nobody counts yet
    for pause in (recorder.pause, recorder.toggle_counting):
        for _ in range(10):
            recorder.count(0, "auto")
            wait(recorder, clock, 6)
        pause()
        wait(recorder, clock, 50)
    recorder.finish()
    row = result(recorder).traffic[0]
    assert (row.duration_s, row.per_hour("auto")) == (120, 600)


def test_a_count_is_shared_among_its_lanes_with_its_spot_speeds(start, clock):
    recorder = start()
    for speed in (90, 100):
        recorder.count(0, "auto")
        recorder.spot_speed(speed)
    wait(recorder, clock, 60)
    recorder.add(Totals(row=1, duration_s=600, vehicles={"heavy_truck": 15}))
    recorder.finish()
    count = lane_traffic(load_site("dayton"), result(recorder).traffic, ["1"])
    traffic, notes = count.traffic, count.notes
    assert dict(traffic["1"]["auto"]) == {"per_hour": 40, "speed": 95}
    assert dict(traffic["6"]["heavy_truck"]) == {"per_hour": 30, "speed": 95}
    assert "no speed of its own" in notes[0]


def test_a_run_resumes_where_its_records_end(start, clock):
    recorder = start()
    recorder.count(0, "bus")
    wait(recorder, clock, 20)
    log(recorder, 67)
    recorder.job.close()
    clock.advance(900)
    with Job.open(recorder.job.path, clock.now) as job:
        again = Recorder(job, setups.run_to_measure(job), clock.clock)
        assert (len(job.runs), again.watch.elapsed, again.counted_s) == (1, 20, 20)


@pytest.mark.parametrize(
    ("changes", "outcome", "words"),
    [
        ({}, "keep", ""),
        ({"checks": {"a": Check(before=93.9, after=94.4)}, "duration": 500}, "keep", ""),
        ({"checks": {"a": Check(before=94.0, after=93.4)}}, "repeat", "drifted 0.6 dB"),
        ({"wind_kmh": 20.0}, "repeat", "over the 19 km/h"),
        ({"wet_road": True}, "repeat", "wet"),
        ({"duration": 499}, "repeat", "Too short"),
        ({"checks": {}}, "incomplete", "calibration before, calibration after"),
        ({"traffic": None}, "incomplete", "traffic count"),
    ],
)
def test_verdicts(job, changes, outcome, words):
    verdict = run_result(job, add_run(job, "before", {"a": 70}, **changes)).verdict
    assert verdict.outcome == outcome
    assert words in " ".join(finding.text for finding in verdict.findings)


def test_an_unmet_l10_test_asks_for_50_more(start):
    recorder = start()
    log(recorder, 80, *[70] * 49)
    assert "take 50 more" in result(recorder).verdict.findings[0].text


def test_the_sheet_carries_over_but_old_weather_does_not(start, clock):
    start().add(good_sheet(["1"], checks={"1": Check(before=94, after=94.2)}, notes="x"))
    sheet = start().state.sheet
    assert (sheet.temperature_c, sheet.checks["1"], sheet.notes) == (20, Check(before=94.2), "")
    clock.advance(90 * 86400)
    sheet = start().state.sheet
    assert (sheet.operator, sheet.temperature_c, sheet.checks) == ("test", None, {})


def test_readings_stay_with_their_microphone_when_the_list_changes(start):
    recorder = start()
    log(recorder, 67)
    for names in (["house"], ["1", "house"]):
        setup = setups.with_microphones(recorder.state.setup, names, None, recorder.run)
        setups.restate_run(recorder.job, recorder.run, setup)
    assert [(one.name, one.leq) for one in result(recorder).microphones] == [
        ("1", None),
        ("house", 67),
    ]
    with pytest.raises(InputError, match="has levels"):
        setups.with_microphones(recorder.state.setup, ["1"], None, recorder.run)
