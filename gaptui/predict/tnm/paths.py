"""The coherent sum of paths on each leg, over no edge, one or two (sections D.3 and D.4)."""

import numpy as np

from gaptui.acoustics.bands import SOUND_SPEED
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.edges import edge_wave, second_edge_share
from gaptui.acoustics.surfaces import Complexes, admittance, spherical_reflection
from gaptui.predict.tnm.profile import Ground, Tops
from gaptui.predict.tnm.reflection import reflect
from gaptui.predict.tnm.selection import choose, detour, pivot, significance, standing


def _from_below(ray: Complexes) -> Floats:
    """The angle of a ray from an edge, from straight down."""
    return np.asarray(np.arctan2(np.abs(ray.real), -ray.imag))


class Paths:
    """Pressures are by leg and band, and are 1 at 1 m."""

    def __init__(self, frequency_hz: Floats) -> None:
        self.frequency, self.wavelength = frequency_hz, SOUND_SPEED / frequency_hz
        self.k = 2 * np.pi / self.wavelength

    def _wave(self, length: Floats) -> Complexes:
        length = np.maximum(length, 1e-3)[:, None]
        return np.asarray(np.exp(1j * self.k * length) / length)

    def _faces(self, edge: Tops, back: Complexes, on: Complexes) -> Complexes:
        """The mean Q of the edge's two faces, in which source and receiver have their images."""
        soft = admittance(self.frequency, np.maximum(edge.resistivity, 1)[:, None])
        total = np.zeros(soft.shape, dtype=np.complex128)
        for ray in (back, on):
            sine = np.sin(_from_below(ray))[:, None]
            total += spherical_reflection(soft, sine, self.k * (np.abs(back) + np.abs(on))[:, None])
        return np.asarray(total / 2 * (edge.resistivity > 0)[:, None])

    def _past(self, faces: Complexes, back: Complexes, on: Complexes) -> Complexes:
        """Equations 30 to 35. The rays lead from the edge to the effective source and receiver."""
        before, after = np.abs(back), np.abs(on)
        arrives, leaves = _from_below(back), 2 * np.pi - _from_below(on)
        reach = np.sqrt(self.k * (2 * before * after / np.maximum(before + after, 1e-9))[:, None])
        lit = leaves - arrives < np.pi
        bent = edge_wave(reach * np.abs(np.cos((leaves - arrives) / 2))[:, None])
        bent[lit] *= -1
        bent += faces * edge_wave(reach * np.abs(np.cos((leaves + arrives) / 2))[:, None])
        pressure = bent * self._wave(before + after)
        pressure[lit] += self._wave(np.abs(on - back)[lit])
        return pressure

    def open_ground(self, ground: Ground, start: Complexes, stop: Complexes) -> Complexes:
        bounce = reflect(ground, start, stop, self.frequency)
        length = np.maximum(np.abs(bounce.mirror(start) - stop), np.abs(stop - start))
        return self._wave(np.abs(stop - start)) + bounce.q * self._wave(length)

    def _ends(
        self, ground: Ground, end: Complexes, edge: Tops
    ) -> list[tuple[Complexes, Complexes]]:
        """A source or receiver and its image in the ground up to an edge, each with its factor."""
        bounce = reflect(ground, end, edge.point, self.frequency)
        return [(end, np.ones_like(bounce.q)), (bounce.image(end), bounce.q)]

    def one_edge(self, ground: Ground, start: Complexes, stop: Complexes, edge: Tops) -> Complexes:
        faces = self._faces(edge, start - edge.point, stop - edge.point)
        sources, receivers = self._ends(ground, start, edge), self._ends(ground, stop, edge)
        paths = [
            q * r * self._past(faces, source - edge.point, receiver - edge.point)
            for source, q in sources
            for receiver, r in receivers
        ]
        return np.asarray(sum(paths))

    def two_edges(
        self, ground: Ground, start: Complexes, stop: Complexes, main: Tops, other: Tops
    ) -> Complexes:
        """Equation 36, with `other` between `main` and `stop`."""
        middle = reflect(ground, main.point, other.point, self.frequency)
        faces = self._faces(main, start - main.point, other.point - main.point)
        other_faces = self._faces(other, main.point - other.point, stop - other.point)
        sources, receivers = self._ends(ground, start, main), self._ends(ground, stop, other)
        paths = []
        for source, q in sources:
            for receiver, r in receivers:
                via = pivot(source, main.point, receiver)
                for seen, mirror, s in (
                    (via, np.asarray, 1.0),
                    (middle.mirror(via), middle.mirror, middle.q),
                ):
                    # Each edge sees the rest of the path unfolded behind the other (D.3.2).
                    back = _lengthened(seen - other.point, np.abs(via - source))
                    second = self._past(other_faces, back, receiver - other.point)
                    dark = detour(seen, other.point, receiver) > 0
                    bent = _lengthened(
                        mirror(other.point) - main.point, np.abs(receiver - other.point)
                    )
                    on = np.where(dark, bent, mirror(receiver) - main.point)
                    first = self._past(faces, source - main.point, on)
                    whole = np.where(
                        dark,
                        np.abs(back) + np.abs(receiver - other.point),
                        np.abs(receiver - other.point - back),
                    )
                    paths.append(q * r * s * first * second / self._wave(whole))
        return np.asarray(sum(paths))

    def _weight(self, edge: Tops, detours: Floats) -> Floats:
        """How far an edge counts: not when well in the light, nor when low for the wavelength."""
        return significance(detours, self.frequency) * standing(edge.height, self.frequency)

    def screened(
        self, ground: Ground, tops: Tops, start: Complexes, stop: Complexes, unscreened: Floats
    ) -> tuple[Floats, Complexes]:
        """The energy, and the highest path as four points by leg."""
        path = np.column_stack([start, start, stop, stop])
        energy = unscreened.copy()
        if not (tops.height > 0).any():
            return energy, path
        best, partner = choose(tops, start, stop)
        main, other = tops.pick(best), tops.pick(partner)
        over = detour(start, main.point, stop)
        weight = self._weight(main, over)
        rows = np.asarray(weight.any(axis=1))
        found = np.zeros_like(energy)
        found[rows] = (
            np.abs(self.one_edge(ground.take(rows), start[rows], stop[rows], main.take(rows))) ** 2
        )

        # Paths are reciprocal, so one with its lesser edge first is followed backward.
        flip = other.point.real < main.point.real
        head, tail = np.where(flip, stop, start), np.where(flip, start, stop)
        further = detour(pivot(start, main.point, stop), other.point, tail)
        apart = second_edge_share((other.point - main.point).real[:, None], self.wavelength)
        second = self._weight(other, further) * apart * (rows & (partner >= 0))[:, None]
        if (rows := np.asarray(second.any(axis=1))).any():
            both = self.two_edges(
                ground.take(rows), head[rows], tail[rows], main.take(rows), other.take(rows)
            )
            found[rows] += second[rows] * (np.abs(both) ** 2 - found[rows])

        top = np.where((over > 0) & (main.height > 0), main.point, start)
        lesser = np.where((further > 0) & (partner >= 0) & (top != start), other.point, top)
        path[:, 1], path[:, 2] = np.where(flip, lesser, top), np.where(flip, top, lesser)
        return energy + weight * (found - energy), path


def _lengthened(ray: Complexes, extra: Floats) -> Complexes:
    return np.asarray(ray * (1 + extra / np.maximum(np.abs(ray), 1e-9)))
