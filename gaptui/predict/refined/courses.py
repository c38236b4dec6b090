"""A path in plan: straight over a wall, or drawn taut round its end."""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import Flags
from gaptui.predict.refined import shares
from gaptui.predict.refined.frame import Frame, Plane
from gaptui.predict.refined.rays import Rays
from gaptui.predict.refined.shares import Shares
from gaptui.predict.tnm.profile import Rows


@dataclass(frozen=True)
class Gate:
    """A wall's plane, which the path must pass."""

    plane: Plane
    depth: float  # unfolded
    end: float
    side: int  # the sign of x in which the way is open
    crossed: Flags
    face: Floats  # how much of the pressure its faces reflect at the end, by octave


@dataclass(frozen=True)
class Course(Rows):
    """By ray: the source, the two gates and the receiver. A gate that is not crossed lies on
    its neighbour."""

    x: Floats
    depth: Floats
    along: Floats  # the distance from the source

    def at(self, depth: float, leg: int) -> tuple[Floats, Floats, Floats]:
        """The x and distance at which one leg reaches a depth, and the cosine of its angle."""
        rise, run = (v[:, leg + 1] - v[:, leg] for v in (self.depth, self.along))
        share = (depth - self.depth[:, leg]) / np.where(np.abs(rise) < 1e-9, 1e-9, rise)
        x = self.x[:, leg] + (self.x[:, leg + 1] - self.x[:, leg]) * share
        return x, self.along[:, leg] + run * share, np.abs(rise) / np.maximum(run, 1e-9)


def gates_for(frame: Frame, rays: Rays, order: int) -> tuple[Gate, Gate]:
    depth = (order + 1) * frame.width
    gates = []
    for at, plane in ((0.0, frame.far), (depth, frame.far if order % 2 else frame.near)):
        end, side = (0.0, 1) if plane is frame.far else (-frame.length, -1)
        inner = plane.alpha_at(end - side * 0.1)
        face = (np.sqrt(1 - inner) + np.sqrt(1 - plane.alpha)) / 2
        crossed = (rays.source_depth < at) & (rays.depth > at)
        gates.append(Gate(plane, at, end, side, crossed, face))
    return gates[0], gates[1]


def course(rays: Rays, gates: tuple[Gate, Gate], round_ends: tuple[bool, bool]) -> Course:
    entry, leave = gates
    first = np.where(entry.crossed, entry.depth, rays.source_depth)
    depth = [rays.source_depth, first, np.where(leave.crossed, leave.depth, rays.depth), rays.depth]
    x = [rays.source_x, rays.source_x, rays.x, rays.x]

    def pull(index: int, back: int, on: int) -> None:
        gate, span = gates[index - 1], depth[on] - depth[back]
        share = (depth[index] - depth[back]) / np.where(np.abs(span) < 1e-9, 1e-9, span)
        x[index] = x[back] + (x[on] - x[back]) * share
        if round_ends[index - 1]:
            x[index] = np.where(
                gate.crossed & ((x[index] - gate.end) * gate.side < 0), gate.end, x[index]
            )

    if round_ends[1]:
        pull(2, 0, 3)
        pull(1, 0, 2)
    else:
        pull(1, 0, 3)
    pull(2, 1, 3)
    if all(round_ends):
        pull(1, 0, 2)
    xs, depths = np.column_stack(x), np.column_stack(depth)
    legs = np.sqrt(np.diff(xs) ** 2 + np.diff(depths) ** 2)
    return Course(xs, depths, np.column_stack([np.zeros(len(xs)), np.cumsum(legs, axis=1)]))


def past_end(path: Course, gate: Gate, index: int) -> Shares:
    """The share that passes a gate's end, by ray and octave. `index` is 1 or 2."""
    before, after = path.along[:, index], path.along[:, 3] - path.along[:, index]
    back = np.where(path.along[:, 1] > 0, 1, 0) if index == 2 else 0
    on = np.where(path.along[:, 3] > path.along[:, 2], 2, 3) if index == 1 else 3
    rows, here = np.arange(len(before)), path.x[:, index] + 1j * path.depth[:, index]
    points = path.x + 1j * path.depth
    arrives, leaves = np.angle(here - points[rows, back]), np.angle(points[rows, on] - here)
    whole = np.maximum(before + after, 1e-9)
    reach = before * after / whole
    # Equation 34 as a path difference: chi squared over k.
    bent, mirrored = (reach * (1 - np.cos(arrives + sign * leaves)) for sign in (-1, 1))
    clear = (path.x[:, index] - gate.end) * np.sin(arrives)
    detour = np.where(clear == 0, bent, -(clear**2) / (2 * np.maximum(reach, 1e-9)))
    return shares.round_end(np.where(gate.crossed, detour, -np.inf), mirrored, gate.face)
