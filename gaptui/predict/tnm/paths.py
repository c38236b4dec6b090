"""The coherent sum of paths on each leg, over no edge, one or two (sections D.3 and D.4).

Pressures and energies are by leg and band, against the free field from `start` to `stop`.

The manual takes each Q for a ray through the edge itself. At a brow that ray skims the ground, and
soft ground would count twice. Here it passes at its `clearance`, where the sound does.
"""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import Complexes, Singles, Waves, spherical_reflection
from gaptui.predict.tnm.profile import Ground, Tops
from gaptui.predict.tnm.reflection import Mirror
from gaptui.predict.tnm.selection import apart, choose, detour, pivot, significance, standing
from gaptui.predict.tnm.waves import K, bent, clearance, column, delayed, softness

_SHORTEST_M = 1e-3


@dataclass(frozen=True)
class Screened:
    energy: Singles
    doubled: Singles  # how far the path counts as passing two edges, from 0 to 1
    path: Complexes  # the highest, as four points by leg


def _from_below(ray: Complexes) -> Floats:
    """The angle of a ray from an edge, from straight down."""
    return np.asarray(np.arctan2(np.abs(ray.real), -ray.imag))


def _length(ray: Complexes) -> Floats:
    return np.asarray(np.maximum(np.abs(ray), _SHORTEST_M))


def _lengthened(ray: Complexes, extra: Floats) -> Complexes:
    return np.asarray(ray * (1 + extra / np.maximum(np.abs(ray), 1e-9)))


def _energy(pressure: Waves) -> Singles:
    return np.asarray(np.abs(pressure) ** 2)


def _faces(edge: Tops, back: Complexes, on: Complexes) -> Waves | None:
    """The mean Q of a wall's two faces, in which source and receiver have their images."""
    if not (wall := edge.resistivity > 0).any():
        return None
    soft, phase = softness(np.maximum(edge.resistivity, 1)), K * column(_length(back) + _length(on))
    one, other = (
        spherical_reflection(soft, column(np.sin(_from_below(ray))), phase) for ray in (back, on)
    )
    return np.asarray((one + other) * column(wall / 2))


def _past(faces: Waves | None, back: Complexes, on: Complexes) -> tuple[Waves, Floats]:
    """Equations 30 to 35, against a free wave of the length returned.

    The rays lead from the edge to the effective source and receiver.
    """
    before, after = _length(back), _length(on)
    arrives, leaves = _from_below(back), 2 * np.pi - _from_below(on)
    length = before + after
    reach = 2 * before * after / length
    wave = bent(reach * np.cos((leaves - arrives) / 2) ** 2)
    if (lit := leaves - arrives < np.pi).any():
        straight = _length(on - back)[lit]
        wave[lit] = delayed(straight - length[lit], length[lit] / straight) - wave[lit]
    if faces is not None:
        wave += faces * bent(reach * np.cos((leaves + arrives) / 2) ** 2)
    return wave, length


def _above(start: Complexes, edge: Complexes, stop: Complexes) -> Waves:
    return clearance(np.abs(edge - start), np.abs(stop - edge), detour(start, edge, stop))


def _ends(
    ground: Ground, end: Complexes, edge: Complexes, beyond: Complexes
) -> tuple[tuple[Complexes, Complexes], Waves]:
    """A source or receiver with its image in the ground up to an edge, and that image's Q."""
    mirror = Mirror.between(ground, end, edge)
    image = mirror.image(end)
    height = _above(image, edge, beyond)
    right = height * column(edge.real > end.real)
    return (end, image), mirror.beside_edge(height - right, right)


def _summed(paths: list[Waves], source_q: Waves, receiver_q: Waves) -> Waves:
    """In order: direct, to the receiver's image, from the source's image, and both."""
    return paths[0] + receiver_q * paths[1] + source_q * (paths[2] + receiver_q * paths[3])


def open_ground(ground: Ground, start: Complexes, stop: Complexes) -> Singles:
    mirror, direct = Mirror.between(ground, start, stop), _length(stop - start)
    length = np.maximum(np.abs(mirror.mirror(start) - stop), direct)
    return _energy(1 + mirror.in_the_open() * delayed(length - direct, direct / length))


def one_edge(ground: Ground, start: Complexes, stop: Complexes, edge: Tops) -> Singles:
    top, direct = edge.point, _length(stop - start)
    faces = _faces(edge, start - top, stop - top)
    (sources, q), (receivers, r) = _ends(ground, start, top, stop), _ends(ground, stop, top, start)
    waves = (_past(faces, one - top, other - top) for one in sources for other in receivers)
    paths = [wave * delayed(length - direct, direct / length) for wave, length in waves]
    return _energy(_summed(paths, q, r))


def two_edges(
    ground: Ground, start: Complexes, stop: Complexes, main: Tops, other: Tops
) -> Singles:
    """Equation 36, with `other` between `main` and `stop`."""
    one, two, direct = main.point, other.point, _length(stop - start)
    faces, other_faces = _faces(main, start - one, two - one), _faces(other, one - two, stop - two)
    over_one = pivot(start, one, stop)
    over_two = pivot(over_one, two, stop)
    sources, q = _ends(ground, start, one, over_two)
    receivers, r = _ends(ground, stop, two, over_one)
    middle = Mirror.between(ground, one, two)
    heights = _above(start, one, middle.image(over_two)), _above(middle.image(over_one), two, stop)
    forward = (one.real < two.real)[:, None]
    between = middle.beside_edge(np.where(forward, *heights), np.where(~forward, *heights))

    def path(source: Complexes, receiver: Complexes, bounces: bool) -> Waves:
        """Each edge sees the rest of the path unfolded behind the other (D.3.2)."""
        via, rest = pivot(source, one, receiver), np.abs(receiver - two)
        seen, second, last = (middle.mirror(p) if bounces else p for p in (via, two, receiver))
        back = _lengthened(seen - two, np.abs(via - source))
        dark = detour(seen, two, receiver) > 0
        on = np.where(dark, _lengthened(second - one, rest), last - one)
        near, near_m = _past(faces, source - one, on)
        far, far_m = _past(other_faces, back, receiver - two)
        whole = _length(np.where(dark, np.abs(back) + rest, receiver - two - back))
        size = direct * whole / (near_m * far_m)
        return near * far * delayed(near_m + far_m - whole - direct, size)

    paths = [path(a, b, False) + between * path(a, b, True) for a in sources for b in receivers]
    return _energy(_summed(paths, q, r))


def _weight(edge: Tops, detours: Floats) -> Singles:
    """How far an edge counts: not when well in the light, nor when low for the wavelength."""
    return significance(detours) * standing(edge.height)


def screened(
    ground: Ground, tops: Tops, start: Complexes, stop: Complexes, unscreened: Singles
) -> Screened:
    path, found = np.column_stack([start, start, stop, stop]), np.zeros_like(unscreened)
    if not (tops.height > 0).any():
        return Screened(unscreened, found, path)
    best, partner = choose(tops, start, stop)
    main, other = tops.pick(best), tops.pick(partner)
    over = detour(start, main.point, stop)
    weight = _weight(main, over)
    if (rows := np.asarray(weight.any(axis=1))).any():
        found[rows] = one_edge(ground.take(rows), start[rows], stop[rows], main.take(rows))

    # Paths are reciprocal, so one with its lesser edge first is followed backward.
    flip = other.point.real < main.point.real
    head, tail = np.where(flip, stop, start), np.where(flip, start, stop)
    further = detour(pivot(start, main.point, stop), other.point, tail)
    second = _weight(other, further) * apart((other.point - main.point).real)
    second *= column(rows & (partner >= 0))
    if (rows := np.asarray(second.any(axis=1))).any():
        both = two_edges(
            ground.take(rows), head[rows], tail[rows], main.take(rows), other.take(rows)
        )
        found[rows] += second[rows] * (both - found[rows])

    top = np.where((over > 0) & (main.height > 0), main.point, start)
    lesser = np.where((further > 0) & (partner >= 0) & (top != start), other.point, top)
    path[:, 1], path[:, 2] = np.where(flip, lesser, top), np.where(flip, top, lesser)
    return Screened((1 - weight) * unscreened + weight * found, weight * second, path)
