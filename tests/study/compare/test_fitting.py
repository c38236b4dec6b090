"""The site fit in a job, at problem 7's site: 65.26 without the wall and 55.82 with it."""

from pytest import approx

from gaptui.job.job import Job
from gaptui.site.presets import load_site
from gaptui.study.compare.comparison import compare
from gaptui.study.design.predictor import predictor
from gaptui.study.recording import sites
from tests.builders import add_run, wall_site
from tests.driving import launched, pilot_test


def test_the_findings_are_never_judged_on_the_fit_but_say_where_it_doubts_them(job, gaptui):
    sites.save_site(job, wall_site())
    for _ in range(3):
        add_run(job, "before", {"ref": 75.5, "house": 69})
    shown = gaptui.json("show", job.path)
    house = shown["receivers"][1]
    assert (
        house["fitted"] == approx(69, abs=0.3) and house["fitted_low"] < 69 < house["fitted_high"]
    )
    assert (house["predicted"], house["calibrated"]) == (approx(65.26, abs=0.02), None)
    assert shown["validated"] is False and shown["criteria"][0]["impacted"] is False
    assert "no wall lies over the limit of impact at house" in " ".join(
        shown["sites"][0]["findings"]
    )


def test_a_design_takes_the_correction_with_a_wider_range(job):
    sites.save_site(job, load_site("california"))
    key = sites.save_design(job, "lined", load_site("california-lined").walls)
    found = compare(job)
    built, lined = (found.expected(found.rows[0], design) for design in (None, key))
    assert built.leq - built.leq_uncalibrated == approx(lined.leq - lined.leq_uncalibrated, abs=0.3)
    assert lined.leq_high - lined.leq_low > 1.5 * (built.leq_high - built.leq_low)


def test_a_new_job_gets_todays_vehicles_and_a_saved_one_keeps_its_model(job, tmp_path):
    with Job.open(tmp_path / "new.gap") as new:
        for one, models in ((new, ("tnm", "gap")), (job, ("fhwa108", "gap"))):
            for site, model in zip((wall_site(), load_site("dayton")), models, strict=True):
                sites.save_site(one, site)
                assert one.settings.model == model
    job.add(job.settings.changed(model="refined"))
    sites.save_site(job, load_site("california"))
    assert job.settings.model == "refined"


@pilot_test
async def test_the_fit_is_named_wherever_it_is_used(job):
    site = load_site("dayton")
    sites.save_site(job, site.changed(receivers=[r.changed(measured=None) for r in site.receivers]))
    best = compare(job).site_fit.measure_next[0]
    async with launched(job, "compare") as user:
        user.sees("Site fit, no microphone yet", f"Measure next: {best},", "Pred Fit")
        for keys, text in (
            (("<f6>", "v"), f"* measure {best} next"),
            (("w",), "What if (gap, site fit)"),
            (("<escape>", "m"), "(gap, site fit)"),
            (("<f7>", "kn"), "No calibration"),
        ):
            await user.keys(*keys)
            user.sees(text)


def test_a_what_if_starts_from_the_level_and_range_that_compare_shows(job):
    site = wall_site(traffic={})
    beside = site.receivers[1].changed(name="beside", x=30)
    sites.save_site(job, site.changed(receivers=[*site.receivers, beside]))
    add_run(job, "after", {"ref": 73, "house": 58})
    view = predictor(job)
    tried = view.predict(view.site).receivers[2]
    assert (tried.leq, tried.leq_low, tried.leq_high) == approx(compare(job).rows[2].fit)
