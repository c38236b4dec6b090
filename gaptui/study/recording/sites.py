"""Adding and changing a job's sites, and the designs beside them."""

from collections.abc import Collection
from uuid import uuid4

from gaptui.errors import InputError
from gaptui.job.entries import Design, Entry, Moved, Settings, SiteCopy, SiteRemoved, Undo
from gaptui.job.job import Job
from gaptui.job.run import Run
from gaptui.job.site import JobSite
from gaptui.numbers import plural
from gaptui.predict.models import choose_model, still_suits
from gaptui.site.geography import projection
from gaptui.site.model import Site
from gaptui.site.parts import Wall
from gaptui.site.units import Units

AS_BUILT = "as built"
_MOST_PREDICTED = 20  # receivers of a complex site, unless they are asked for


def check_name(job: Job, name: str, own: JobSite | None = None) -> str:
    if not (name := name.strip()):
        raise InputError("Each site of a job needs a name. Give it one.")
    if any(one is not own and one.name.casefold() == name.casefold() for one in job.sites):
        raise InputError(f"The job has a site named '{name}' already. Choose another name.")
    return name


def save_site(job: Job, site: Site, design: str | None = None) -> None:
    """With a design's key, the walls go to that design and the rest to the site as built."""
    here = job.here
    if len(job.sites) > 1 and site.name != here.built.name:
        check_name(job, site.name, here)
    entries: list[Entry] = []
    if design in here.designs:
        if site.walls != here.designs[design].walls:
            entries.append(here.designs[design].changed(walls=site.walls))
        unchanged = site.receivers == here.built.for_designs.receivers
        receivers = here.built.receivers if unchanged else here.built.on_wall_tops + site.receivers
        site = site.changed(walls=here.built.walls, receivers=receivers)
    if site != here.built or not entries:
        entries += [SiteCopy(site=site), *_model_update(here, site)]
    job.add(*entries)


def begin_in(job: Job, units: Units) -> None:
    """Gives an empty job the user's usual units."""
    if not job.records and units != job.site.units:
        save_site(job, Site(units=units))


def undo_site(job: Job) -> None:
    here = job.here
    # Without its first record, a site among others would have no name.
    if len(here.changes) <= (len(job.sites) > 1):
        raise InputError("There is no change to the site to undo.")
    last = here.changes[-1]
    if isinstance(last.entry, Design):
        older = (one.entry for one in here.changes[:-1])
        if not any(isinstance(one, Design) and one.key == last.entry.key for one in older):
            _check_unmeasured(here, last.entry)
    job.add(Undo(target=last.uid))
    if update := _model_update(here, here.built):
        job.add(*update)


def _model_update(here: JobSite, site: Site) -> list[Entry]:
    """The geometry's choice is recorded, so that a later gaptui does not choose anew."""
    if here.settings.model_named or still_suits(here.settings.model, site):
        return []
    return [here.settings.changed(model=choose_model(site, for_job=True)[0])]


def name_model(job: Job, model: str | None) -> None:
    """None hands the choice back to the geometry."""
    chosen = model or choose_model(job.site, for_job=True)[0]
    job.add(job.settings.changed(model=chosen, model_named=model is not None))


def ask_for(job: Job, names: Collection[str]) -> None:
    """Adds these receivers to those that are predicted, or takes them off if all are there."""
    every = [one.name for one in job.site.receivers]
    asked = set(every if job.settings.asked is None else job.settings.asked)
    asked = asked - set(names) if asked >= set(names) else asked | set(names)
    job.add(job.settings.changed(asked=[name for name in every if name in asked]))


def take_site(job: Job, site: Site, model: str | None = None) -> bool:
    """In place of the one being worked at. Says whether it is too large to predict whole."""
    save_site(job, site.changed(name=job.here.name) if job.sites[1:] else site)
    large = len(site.receivers) > _MOST_PREDICTED and bool(site.irregular)
    named = {"model": model, "model_named": True} if model else {}
    if (settings := job.settings.changed(asked=() if large else None, **named)) != job.settings:
        job.add(settings)
    return large


def place_by_gps(job: Job, name: str, latitude: float, longitude: float) -> None:
    """Where the site has a coordinate system, the receiver also moves there."""
    site, facts = job.site, {"latitude": latitude, "longitude": longitude}
    if site.crs:
        facts |= dict(zip("xy", projection(site.crs).to_site(latitude, longitude), strict=True))
    receivers = [one.changed(**facts) if one.name == name else one for one in site.receivers]
    save_site(job, site.changed(receivers=receivers))


def add_site(job: Job, name: str, like: JobSite | None = None) -> JobSite:
    """A copy takes the geometry, traffic and model, but nothing that was measured or fitted."""
    name, key = check_name(job, name), uuid4().hex
    if like is None:
        # A model that was chosen goes for the whole project, if it can take any site.
        named = job.settings.model_named and job.settings.model in ("fhwa108", "tnm", "cmhc")
        model = Settings(model=job.settings.model if named else None, model_named=named)
        job.add(SiteCopy(site=Site(name=name, units=job.site.units)), model, site=key)
    else:
        # The existing levels of an office's model belong to all the sites that it serves.
        unmeasured = dict.fromkeys(
            ("measured", "background", *["existing"] * (like.settings.asked is None))
        )
        unmeasured |= {} if like.built.crs else dict.fromkeys(("latitude", "longitude"))
        receivers = [one.changed(**unmeasured) for one in like.built.receivers]
        job.add(
            SiteCopy(site=like.built.changed(name=name, receivers=receivers)),
            like.settings.changed(calibration=None, left_out={}),
            *filter(None, [like.office]),
            site=key,
        )
    job.here = job.site_keyed(key)
    return job.here


def rename_site(job: Job, site: JobSite, name: str) -> None:
    job.add(SiteCopy(site=site.built.changed(name=check_name(job, name, site))), site=site.key)


def check_removable(job: Job, site: JobSite) -> None:
    if len(job.sites) == 1:
        raise InputError("A job keeps at least one site.")
    if site.runs:
        raise InputError(
            f"{site.name} has {plural(len(site.runs), 'run')}. Move them to another site first."
        )


def remove_site(job: Job, site: JobSite) -> None:
    check_removable(job, site)
    job.add(SiteRemoved(), site=site.key)
    job.here = job.sites[0] if job.here is site else job.here


def move_run(job: Job, run: Run, site: JobSite) -> None:
    if site is not job.site_of(run):
        unbuilt = [run.state.setup.changed(design=None)] if run.state.setup.design else []
        job.add(Moved(), *unbuilt, run=run, site=site.key)


def save_design(job: Job, name: str, walls: tuple[Wall, ...], key: str | None = None) -> str:
    """Returns its key. With a key, it replaces that design."""
    taken = [one.name.casefold() for one in job.here.designs.values() if one.key != key]
    if name.strip().casefold() in (AS_BUILT, *taken):
        raise InputError(f"'{name}' is taken. Give the design another name.")
    design = Design.build({"key": key or uuid4().hex, "name": name, "walls": walls})
    job.site.for_designs.changed(walls=walls)  # refuses a wall that runs through a receiver
    job.add(design)
    return design.key


def _check_unmeasured(site: JobSite, design: Design) -> None:
    if runs := [str(run.number) for run in site.runs if run.state.setup.design == design.key]:
        raise InputError(f"Run {', '.join(runs)} measured the design '{design.name}', so it stays.")


def remove_design(job: Job, design: Design) -> None:
    _check_unmeasured(job.here, design)
    job.add(design.changed(removed=True))
