"""The TNM method as a plain loop over paths and bands: one endless wall on level pavement.

It shares only the vehicles' tables with gaptui, and is both an oracle and the speed baseline.
"""

import cmath
import math

from scipy.special import erfc, fresnel

from gaptui.acoustics.air import air_absorption
from gaptui.acoustics.bands import THIRDS_HZ
from gaptui.predict.tnm.emission import free_field, stream

PAVEMENT, CONCRETE = 20000e3, 4250e3


def reflection(f, sigma, sine, r):
    k, z = 2 * math.pi * f / 345, 1 + 0.051 * (f / sigma) ** -0.75 + 0.077j * (f / sigma) ** -0.73
    plane = (sine - 1 / z) / (sine + 1 / z)
    w = 0.5j * k * r * (sine + 1 / z) ** 2 / (1 + sine / z)
    if abs(w) < 10:
        wave = 1 + 1j * cmath.sqrt(math.pi * w) * cmath.exp(-w) * erfc(-1j * cmath.sqrt(w))
    else:
        wave = -1 / (2 * w) - 3 / (2 * w) ** 2 - 15 / (2 * w) ** 3
    return plane + wave * (1 - plane)


def diffraction(k, over, straight):
    chi = math.sqrt(k * (over - straight) * (over + straight) / (2 * over))
    s, c = fresnel(chi * math.sqrt(2 / math.pi))
    integral = math.sqrt(math.pi / 2) * complex(0.5 - c, 0.5 - s)
    return cmath.exp(-1j * (math.pi / 4 + chi**2)) / math.sqrt(math.pi) * integral


def skimming(f, run, rise, length, other, detour):
    """Q for a ray that climbs `rise` to the edge, and passes it at the centroid of the opening."""
    k = 2 * math.pi * f / 345
    chi = math.copysign(math.sqrt(k * abs(detour)), detour)
    s, c = fresnel(chi * math.sqrt(2 / math.pi))
    opening = math.sqrt(math.pi / 2) * complex(0.5 - c, 0.5 - s)
    centroid = 0.5j * cmath.exp(1j * chi**2) / opening - chi
    above = complex(centroid.real, max(centroid.imag, 0))
    rise += above * math.sqrt(2 * length * other / (length + other) / k)
    path = math.hypot(run, abs(rise))
    return reflection(f, PAVEMENT, rise / path, path)


def leg(f, before, after, source, top, receiver):
    """The energy behind the wall, against 1 at 1 m."""
    k, total = 2 * math.pi * f / 345, 0
    near, far = math.hypot(before, top - source), math.hypot(after, top - receiver)
    faces = sum(reflection(f, CONCRETE, s, near + far) for s in (before / near, after / far)) / 2
    grounds = []
    for run, low, rest, high in (
        (before, source, after, receiver),
        (after, receiver, before, source),
    ):
        a, b = math.hypot(run, top + low), math.hypot(rest, top - high)
        detour = a + b - math.hypot(run + rest, high + low)
        dark = (top + low) * (run + rest) > (high + low) * run
        grounds.append(skimming(f, run, top + low, a, b, detour if dark else -detour))
    for side in (1, -1):
        for end in (1, -1):
            a, b = math.hypot(before, top - side * source), math.hypot(after, top - end * receiver)
            rise = side * source - end * receiver
            straight = math.hypot(before + after, rise)
            lit = top < side * source - rise * before / (before + after)
            bent = diffraction(k, a + b, straight) * (-1 if lit else 1)
            bent += faces * diffraction(k, a + b, math.hypot(before - after, rise))
            p = bent * cmath.exp(1j * k * (a + b)) / (a + b)
            p += lit * cmath.exp(1j * k * straight) / straight
            p *= grounds[0] if side < 0 else 1
            p *= grounds[1] if end < 0 else 1
            total += p
    return abs(total) ** 2


def open_leg(f, run, source, receiver):
    k = 2 * math.pi * f / 345
    r1, r2 = math.hypot(run, source - receiver), math.hypot(run, source + receiver)
    q = reflection(f, PAVEMENT, (source + receiver) / r2, r2)
    return abs(cmath.exp(1j * k * r1) / r1 + q * cmath.exp(1j * k * r2) / r2) ** 2


def plain_tnm(site):
    """Each receiver's level with the wall and without."""
    wall, air, found = site.walls[0], air_absorption(THIRDS_HZ).tolist(), []
    flows = next(iter(site.traffic.values()))
    for one in site.receivers:
        energy = [0.0, 0.0]
        for lane in site.lanes:
            power = sum(f.per_hour * stream(v, f.speed) for v, f in flows[lane.name].items())
            power, d = (power * free_field()).tolist(), abs(lane.y - one.y)
            for degrees in range(-80, 90, 10):
                run = d / math.cos(math.radians(degrees))
                after = run * abs(wall.y - one.y) / d
                for h, height in enumerate((0, 1.5, 3.66)):
                    for b, f in enumerate(THIRDS_HZ.tolist()):
                        free = power[h][b] * 10 / 180 * 15 / d * run**2
                        free *= 10 ** (-air[b] * math.hypot(run, height - one.z) / 10)
                        bare = open_leg(f, run, height, one.z)
                        least = min(bare, 0.01 / (run**2 + (height - one.z) ** 2))
                        behind = leg(f, run - after, after, height, wall.top, one.z)
                        energy[0] += free * max(behind, least)
                        energy[1] += free * bare
        found.append([10 * math.log10(part) for part in energy])
    return found
