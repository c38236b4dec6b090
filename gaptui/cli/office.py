"""The commands that work with the office's TNM model, and with maps."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from gaptui.cli.output import FILE, check_overwrite, emit, json_option
from gaptui.errors import InputError, suggest

if TYPE_CHECKING:
    from gaptui.job.entries import OfficeResults
    from gaptui.job.job import Job
    from gaptui.study.office.attaching import Target


@click.command()
@click.argument("sources", metavar="IN...", type=FILE, nargs=-1, required=True)
@click.option("-o", "--output", type=FILE, required=True, help="A .toml, .xlsx, .geojson or .kml.")
@click.option("--site", help="The site, of a job that has several.")
@click.option("--crs", help="The coordinate system of x and y, such as EPSG:2240.")
@click.option("--receiver", "only", multiple=True, help="On a map, predict just this one.")
@click.option("--force", is_flag=True, help="Overwrite without asking.")
@json_option
def convert(
    sources: tuple[Path, ...],
    output: Path,
    site: str | None,
    crs: str | None,
    only: tuple[str, ...],
    force: bool,
    as_json: bool,
) -> None:
    """Write a site file, preset, job or TNM's input tables in another form."""
    from gaptui.job.job import SUFFIX, Job
    from gaptui.site.geography import projection
    from gaptui.study.office import converting

    converting.check_form(output)
    if output.exists() and any(one.exists() and one.samefile(output) for one in sources):
        raise InputError(f"{output} is the file being read. Choose another name.")
    system = {"crs": crs} if crs and projection(crs) else {}
    job = Job(sources[0]) if [one.suffix.lower() for one in sources] == [SUFFIX] else None
    here = job.site_named(site) if job else None
    read, warnings = (here.built, []) if here else converting.read_site(sources)
    read = read.model_copy(update=system)
    check_overwrite(output, force)
    if job and here:
        warnings += converting.export_job(output, job, here, read)
    else:
        warnings += converting.export_site(output, read, only)
    counts = {part: len(getattr(read, part)) for part in ("lanes", "walls", "receivers")}
    listed = ", ".join(f"{part} {count}" for part, count in counts.items())
    emit(as_json, {"file": str(output), **counts}, [f"Wrote {output}: {listed}."], warnings)


def _assignments(texts: tuple[str, ...], example: str) -> dict[str, str]:
    for text in (text for text in texts if "=" not in text):
        raise InputError(f"'{text}' needs an equals sign, as in {example}.")
    return {a.strip(): b.strip() for a, _, b in (text.rpartition("=") for text in texts)}


def _results(
    target: "Target", file: Path, sheet: str | None, pairs: dict[str, str]
) -> "OfficeResults":
    from gaptui.exchange.tnm.results import sound_levels
    from gaptui.exchange.tnm.tables import file_blocks
    from gaptui.study.office import attaching

    tables = sound_levels(file_blocks(file), str(file), sheet)
    paired = [one for one in tables if pairs and set(pairs.values()) <= one.levels.keys()]
    first, *others = attaching.drafts(target, paired or tables)
    if others:
        sheets = ", ".join(one.sheet or one.title for one in (first, *others))
        raise InputError(
            f"{file} has several Sound Levels tables. Name one with --sheet: {sheets}."
        )
    results = attaching.with_pairs(target, first, pairs)
    if target.run and attaching.unpaired(target, results) == target.microphones:
        raise InputError(
            f"{file} has no receiver named {' or '.join(target.microphones)}. Pair them with "
            f"--pair MICROPHONE=RECEIVER. It has: {', '.join(list(results.levels)[:20])}."
        )
    return results


def _type_levels(job: "Job", target: "Target", levels: dict[str, str]) -> list[str]:
    from gaptui.job.entries import OfficeLevel
    from gaptui.numbers import parse_level

    if not target.run:
        raise InputError("--level goes with --run. Name the run.")
    keys = target.run.state.setup.keys_by_name
    for name in levels.keys() - keys.keys():
        raise InputError(
            f"There is no microphone '{name}' in {target.title}. {suggest(name, keys)}"
        )
    typed = [OfficeLevel(microphone=keys[n], level=parse_level(v)) for n, v in levels.items()]
    job.add(*typed, run=target.run)
    return [f"{name}: {level} (TNM, typed)." for name, level in levels.items()]


@click.command()
@click.argument("job", type=FILE)
@click.argument("file", type=FILE, required=False)
@click.option("--run", type=int, help="The run whose count TNM was given.")
@click.option("--period", help="In place of --run: the period of the site's traffic that it had.")
@click.option("--site", help="With --period: the site, of a job that has several.")
@click.option("--sheet", help="The workbook's sheet.")
@click.option("--column", type=click.Choice(["no-barrier", "with-barrier"]), help="With no phase.")
@click.option("--pair", "pairs", multiple=True, help="MICROPHONE=RECEIVER, where names differ.")
@click.option("--level", "levels", multiple=True, help="MICROPHONE=DB, in place of a file.")
@json_option
def attach(
    job: Path,
    file: Path | None,
    run: int | None,
    period: str | None,
    site: str | None,
    sheet: str | None,
    column: str | None,
    pairs: tuple[str, ...],
    levels: tuple[str, ...],
    as_json: bool,
) -> None:
    """Take TNM's Sound Levels table as a run's prediction, or as the basis of estimates."""
    from gaptui.job.job import Job
    from gaptui.study.compare.office import COLUMNS
    from gaptui.study.office import attaching

    if (run is None) == (period is None):
        raise InputError(
            "Say what traffic TNM was given: a run's count with --run N, or a period of the "
            "site's with --period NAME."
        )
    if (file is None) == (not levels):
        raise InputError("Give either a file with TNM's Sound Levels table, or --level.")
    Job(job)  # which, unlike opening it, never makes one
    with Job.open(job) as opened:
        target = (
            attaching.Target(opened.site_named(site))
            if run is None
            else attaching.run_target(opened, run)
        )
        if file is None:
            said = _type_levels(opened, target, _assignments(levels, "1A=66.4"))
            warnings: list[str] = []
        else:
            results = _results(target, file, sheet, _assignments(pairs, "1A=R12"))
            if target.run and not column and attaching.needs_column(target, results):
                raise InputError(
                    f"Run {run} has no phase, and the table's two levels differ. Add --column "
                    "no-barrier or --column with-barrier, or set the run's phase."
                )
            chosen = next((key for key in COLUMNS if key.replace("_", "-") == column), None)
            said, warnings = attaching.attach(opened, target, results, chosen, period)
        opened.check_saved()
    emit(as_json, {"account": said}, [f"Attached to {target.title}.", *said], warnings)
