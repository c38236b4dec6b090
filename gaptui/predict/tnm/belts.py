"""What trees and rows of buildings take from the highest path (sections D.4.7 and D.4.8)."""

from collections.abc import Sequence

import numpy as np

from gaptui.acoustics.bands import SOUND_SPEED, THIRDS_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import Complexes
from gaptui.predict.tnm.plan import Area, Edges
from gaptui.predict.tnm.selection import detour

# Table 12, by octave: for 10 to 20 m of foliage, and per metre from 20 to 200 m.
_THIN_DB = np.repeat([0, 0, 1, 1, 1, 1, 2, 3], 3)
_DB_PER_M = np.repeat([0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.09, 0.12], 3)
_MOST_DB = np.array(
    [5.30, 5.43, 5.59, 5.77, 5.99, 6.28, 6.59, 6.94, 7.37, 7.86, 8.38, 8.98, 9.65, 10.33, 11.05,
     11.89, 12.69, 13.52, 14.40, 15.33, 16.23, 17.17, 18.15, 19.08]
)  # fmt: skip  # Table 13
_FURTHER_ROW_DB = 1.5


def foliage_loss(depth_m: Floats) -> Floats:
    depth = depth_m[:, None]
    return np.asarray(
        np.where(depth < 20, _THIN_DB * (depth >= 10), _DB_PER_M * np.minimum(depth, 200))
    )


def depth_in(
    woods: Sequence[Area], source: Complexes, receiver: Complexes, path: Complexes
) -> Floats:
    """How much of each highest path runs through woods, below the top of the tallest there."""
    length = np.abs(receiver - source)[:, None]
    crossed = np.hstack([one.edges.cross(source, receiver)[0] for one in woods])
    crossed = np.minimum(np.sort(crossed, axis=1), length)
    edges = np.concatenate([np.zeros_like(length), crossed, length], axis=1)
    middles = (edges[:, 1:] + edges[:, :-1]) / 2 / np.maximum(length, 1e-9)
    places = source[:, None] + (receiver - source)[:, None] * middles
    top = np.max([np.where(one.holds(places), one.value, -np.inf) for one in woods], axis=0)
    inside = np.isfinite(top)
    top[~inside] = 0
    depth = np.zeros(len(source))
    for start, stop in zip(path.T[:-1], path.T[1:], strict=True):
        run = np.maximum((stop - start).real, 1e-9)[:, None]
        cut = np.clip(edges, start.real[:, None], stop.real[:, None])
        z = start.imag[:, None] + (stop - start).imag[:, None] * (cut - start.real[:, None]) / run
        low, high = np.sort([top - z[:, 1:], top - z[:, :-1]], axis=0)
        share = np.clip(high / np.maximum(high - low, 1e-9), 0, 1)
        depth += (np.diff(cut) * share * inside * np.abs(stop - start)[:, None] / run).sum(axis=1)
    return depth


def row_loss(detours: Floats, open_share: Floats) -> Floats:
    """Equations 49 and 50, by band on a new last axis."""
    fresnel = 2 * detours[..., None] * THIRDS_HZ / SOUND_SPEED
    solid = np.where(
        fresnel > 0, 10 * np.log10(3 + 20 * np.abs(fresnel)), 4.77 - 9.54 * np.sqrt(np.abs(fresnel))
    )
    return np.asarray(
        np.maximum(0, -10 * np.log10(open_share[..., None] + 10 ** (-np.maximum(solid, 0) / 10)))
    )


def rows_loss(houses: Edges, source: Complexes, receiver: Complexes, path: Complexes) -> Floats:
    at, values, _ = houses.cross(source, receiver)
    if not at.shape[1]:
        return np.zeros((len(source), len(THIRDS_HZ)))
    there = np.isfinite(at) & (values[..., 1] < 1)
    roof = np.where(there, at, 0) + 1j * values[..., 0]
    leg = np.clip((path.real[:, None, :] <= roof.real[:, :, None]).sum(axis=2), 1, 3)
    over = detour(np.take_along_axis(path, leg - 1, 1), roof, np.take_along_axis(path, leg, 1))
    losses = row_loss(over, values[..., 1]) * there[..., None]
    best = losses[..., THIRDS_HZ == 630].argmax(axis=1)[:, 0]
    further = np.maximum((there & (over > 0)).sum(axis=1) - 1, 0)
    total = losses[np.arange(len(best)), best] + _FURTHER_ROW_DB * further[:, None]
    return np.asarray(np.minimum(total, _MOST_DB))
