"""Other designs for an overlap gap, and the cheapest that meets a target."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Literal

from gaptui.errors import InputError
from gaptui.numbers import db, shown
from gaptui.predict.gap import require_gap
from gaptui.progress import Progress
from gaptui.site.layout import Gap
from gaptui.site.model import Site
from gaptui.site.parts import Panel, Wall
from gaptui.site.units import unit
from gaptui.study.design.predictor import Predictor
from gaptui.study.design.site_files import only_receivers

Faces = Literal["both", "far", "near"]
FACES: dict[Faces, str] = {"both": "both walls", "far": "road-side wall", "near": "house-side wall"}

LONGEST_OVERLAP_M = 100.0
_STEPS = {"metric": (1.0, 0.1), "us": (3.0, 0.5)}  # coarse and fine, in the site's own unit
_HEIGHT_PARTS = 6
_BEYOND_OVERLAP = 3  # gap widths past the overlap, over which a lining still catches reflections


@dataclass(frozen=True)
class Design:
    """In metres. A lining is laid on the faces that look into the gap, over any panels there."""

    length: float
    width: float
    far_height: float
    near_height: float
    nrc: float | None = None
    faces: Faces = "both"
    lined_from: float | None = None  # along each wall, from its end at the gap
    lined_to: float | None = None  # by default, the overlap
    lined_above: float | None = None  # each wall's foot
    lined_below: float | None = None

    @classmethod
    def of(cls, site: Site) -> "Design":
        gap = require_gap(site)
        if gap.far not in site.walls or gap.near not in site.walls:
            raise InputError(
                "Designs are tried on straight, level walls with no joint in the overlap. "
                "Edit these walls or their panels on the Site screen instead."
            )
        return cls(gap.length, gap.width, gap.far.height, gap.near.height)


def _lining(design: Design, gap: Gap, wall: Wall) -> Panel | None:
    is_far = wall is gap.far
    if design.nrc is None or design.faces == ("near" if is_far else "far"):
        return None
    along = design.lined_from or 0.0, design.length if design.lined_to is None else design.lined_to
    up = design.lined_above or 0.0, min(design.lined_below or wall.height, wall.height)
    along = along[0], min(along[1], wall.ends[1] - wall.ends[0])
    if along[0] >= along[1] or up[0] >= up[1]:
        return None
    end, inward = (gap.far_end, -gap.mouth) if is_far else (gap.near_end, gap.mouth)
    x = sorted(end + inward * distance for distance in along)
    z = [wall.bottom + height for height in up]
    return Panel.build({"face": gap.inner_face(wall), "x": x, "z": z, "nrc": design.nrc})


def _resized(wall: Wall, **changes: object) -> Wall:
    """Panels that end up off the wall go with the part that was taken away."""
    bare = wall.changed(panels=(), **changes)
    return bare.changed(panels=[panel for panel in wall.panels if bare.carries(panel)])


def redesign(site: Site, design: Design) -> tuple[Site, float]:
    """The site, and the area newly lined. The far wall's line and end stay where they are."""
    old = require_gap(site)
    outer = old.near.ends[old.mouth > 0]
    near = _resized(
        old.near,
        y=old.far.y - old.road * design.width,
        x=sorted((old.far_end - old.mouth * design.length, outer)),
        top=old.near.bottom + design.near_height,
    )
    gap = Gap(_resized(old.far, top=old.far.bottom + design.far_height), near)
    walls, area = list(site.walls), 0.0
    for was, wall in ((old.far, gap.far), (old.near, gap.near)):
        if (panel := _lining(design, gap, wall)) and panel.x and panel.z:
            area += (panel.x[1] - panel.x[0]) * (panel.z[1] - panel.z[0])
            wall = wall.changed(panels=[*wall.panels, panel])
        walls[site.walls.index(was)] = wall
    return site.changed(walls=walls), area


@dataclass(frozen=True)
class Found:
    design: Design | None  # None where nothing meets the target
    text: str


class _Trials:
    def __init__(self, view: Predictor, names: Sequence[str], target_db: float) -> None:
        self.view, self.target = view.unfitted, target_db  # the fit leaves degradation alone
        self.site = only_receivers(view.site, names)
        self.base = Design.of(self.site)
        self.lengths = unit("length", self.site.units)
        self.coarse, self.fine = map(self.lengths.to_metric, _STEPS[self.site.units])

    def worst(self, design: Design) -> float:
        found = self.view.predict(redesign(self.site, design)[0]).receivers
        if found[0].degradation is None:
            raise InputError(f"The model {self.view.model} gives no degradation. Choose refined.")
        return max(one.degradation or 0.0 for one in found)

    def meets(self, design: Design) -> bool:
        return shown(self.worst(design)) <= self.target

    def least(self, make: Callable[[float], Design], fails: float, meets: float) -> Design:
        """Halves the range between a size that fails and one that meets, in whole fine steps."""
        low, high = int(fails / self.fine + 1e-9), round(meets / self.fine)
        best = make(meets)
        while high - low > 1:
            middle = (low + high) // 2
            if self.meets(trial := make(middle * self.fine)):
                high, best = middle, trial
            else:
                low = middle
        return best


def shortest_overlap(
    view: Predictor, names: Sequence[str], target_db: float, progress: Progress
) -> Found:
    """Each length is tried in turn: a longer overlap can also carry more sound to a receiver."""
    trials = _Trials(view, names, target_db)
    gap = require_gap(trials.site)
    longest = min(LONGEST_OVERLAP_M, gap.far.ends[1] - gap.far.ends[0] - trials.coarse)
    tried = {}
    for step in range(int(longest / trials.coarse) + 1):
        progress(step * trials.coarse / max(longest, trials.coarse))
        length = step * trials.coarse
        tried[length] = trials.worst(design := replace(trials.base, length=length))
        if shown(tried[length]) <= target_db:
            if step:
                design = trials.least(
                    lambda v: replace(trials.base, length=v), length - trials.coarse, length
                )
            return Found(
                design,
                f"An overlap of {trials.lengths.text(design.length)} is the shortest that keeps "
                f"degradation at or under {target_db:g} dB.",
            )
    best = min(tried, key=lambda length: tried[length])
    return Found(
        None,
        f"No overlap up to {trials.lengths.text(longest, 0)} meets {target_db:g} dB. The best, "
        f"{trials.lengths.text(best, 0)}, leaves {db(tried[best])} dB. Try a lining.",
    )


def _layouts(base: Design, nrc: float, step: float) -> Iterator[Design]:
    """Bands of height on either face or both, from the wall's end, its middle or the mouth."""
    tallest = max(base.far_height, base.near_height)
    inner = (step * round(tallest * n / _HEIGHT_PARTS / step) for n in range(_HEIGHT_PARTS))
    heights = sorted({*inner, tallest})
    bands = sorted(combinations(heights, 2), key=lambda band: band[0] - band[1])
    starts = dict.fromkeys(
        step * round(max(0.0, base.length) * share / step) for share in (0, 0.5, 1)
    )
    for (above, below), faces, start in product(bands, FACES, starts):
        yield replace(
            base, nrc=nrc, faces=faces, lined_from=start, lined_above=above, lined_below=below
        )


def least_lining(
    view: Predictor, names: Sequence[str], target_db: float, nrc: float, progress: Progress
) -> Found:
    trials = _Trials(view, names, target_db)
    base = trials.base
    if trials.meets(base):
        return Found(base, f"The gap already keeps degradation at or under {target_db:g} dB.")
    reach = max(0.0, base.length) + _BEYOND_OVERLAP * base.width
    best = replace(base, nrc=nrc, lined_to=reach)
    if not trials.meets(best):
        return Found(
            None,
            f"No lining of NRC {nrc:g} meets {target_db:g} dB: with both faces lined whole, "
            f"{db(trials.worst(best))} dB is left. Try a longer overlap.",
        )
    least, layouts = redesign(trials.site, best)[1], list(_layouts(base, nrc, trials.fine))
    for index, layout in enumerate(layouts):
        progress(index / len(layouts))
        start = layout.lined_from or 0.0

        def make(length: float, layout: Design = layout, start: float = start) -> Design:
            return replace(layout, lined_to=start + length)

        # More lining never raises a level, so one trial shows if this layout can beat the best.
        per_metre = redesign(trials.site, make(1.0))[1]
        longest = min(reach - start, least / per_metre - 1e-6) if per_metre else 0.0
        longest -= longest % trials.fine
        if longest and trials.meets(make(longest)):
            best = trials.least(make, 0.0, longest)
            least = redesign(trials.site, best)[1]
    return Found(
        best,
        f"{unit('area', trials.site.units).text(least, 0)} of NRC {nrc:g} keeps degradation at or "
        f"under {target_db:g} dB: the least of {len(layouts)} layouts of one band per face.",
    )
