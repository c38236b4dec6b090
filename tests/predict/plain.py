"""The image method written plainly from the publications, sharing no code with the engine.

It loops over receivers, lanes, classes and images, and samples the road at equal angles, as
FHWA/OH-98/007 does (4.6.1 and 5.7). It is an independent check, and the benchmark's baseline.
"""

import numpy as np

CLASSES = {
    "auto": (38.1, -2.4, 0.0),
    "medium_truck": (33.9, 16.4, 0.7),
    "heavy_truck": (24.6, 38.5, 2.44),
}


def attenuation(number):
    """Equation 6, in dB."""
    root = np.sqrt(2 * np.pi * np.abs(number)) + 1e-9
    shadow = np.minimum(5 + 20 * np.log10(root / np.tanh(root)), 20)
    lit = 5 + 20 * np.log10(np.minimum(root, 1.2) / np.tan(np.minimum(root, 1.2)))
    return np.where(number >= 0, shadow, np.where(number > -0.1916, lit, 0))


def detour(to_wall, top, to_source, source_z, z):
    size = np.hypot(to_wall, top - z) + np.hypot(to_source - to_wall, top - source_z)
    size -= np.hypot(to_source, source_z - z)
    return size if top > z + (source_z - z) * to_wall / to_source else -size


def on(wall, x):
    return (x >= wall.ends[0]) & (x <= wall.ends[1])


def reflection(wall, face, x, z):
    left = np.where(on(wall, x) & (z >= wall.bottom - 1e-9) & (z <= wall.top), 1 - wall.nrc, 0.0)
    for panel in wall.panels:
        if panel.face == face:
            x0, x1 = panel.x or wall.ends
            z0, z1 = panel.z or (wall.bottom, wall.top)
            inside = (x >= x0) & (x <= x1) & (z >= z0 - 1e-9) & (z <= z1)
            hit = on(wall, x) & (z >= wall.bottom - 1e-9) & (z <= wall.top)
            left = np.where(inside & hit, 1 - panel.nrc, left)
    return left


def image_energy(receiver, lane, source_z, edges, bounces, walls, air):
    """The sum over the road of d(phi) / D. `bounces` are the walls hit, from the receiver back."""
    stops = [receiver.y, *(wall.y for wall in bounces), lane.y]
    ways = np.diff(stops)
    if np.any(ways[1:] * ways[:-1] >= 0):
        return 0.0
    reach = np.append(0, np.cumsum(np.abs(ways)))
    across = reach[-1]
    angles = np.arctan(edges / across)
    phi = (angles[1:] + angles[:-1]) / 2
    slope = np.tan(phi)
    weight = np.diff(angles) / across * 10 ** (-air * across / np.cos(phi) / 10)

    best, edge, top = np.full(len(phi), -np.inf), np.zeros(len(phi)), np.full(len(phi), receiver.z)
    for leg in range(len(ways)) if len(walls) > 2 else {0, len(ways) - 1}:
        for wall in walls:
            if min(stops[leg : leg + 2]) < wall.y < max(stops[leg : leg + 2]):
                to_wall = reach[leg] + abs(wall.y - stops[leg])
                crossed = on(wall, receiver.x + slope * to_wall)
                if bounces and leg == len(bounces) and wall in walls[:2]:
                    weight = np.where(crossed, 0.0, weight)
                    continue
                size = detour(to_wall, wall.top, across, source_z, receiver.z)
                governs = crossed & (size > best)
                best = np.where(governs, size, best)
                if size > 0:
                    edge, top = np.where(governs, to_wall, edge), np.where(governs, wall.top, top)
    if not weight.any():
        return 0.0
    for index, wall in enumerate(bounces, 1):
        at = reach[index]
        beyond = top + (source_z - top) * (at - edge) / (across - edge)
        before = receiver.z + (top - receiver.z) * at / np.maximum(edge, 1e-9)
        face = "-y" if ways[index - 1] > 0 else "+y"
        x = receiver.x + slope * at
        weight = weight * reflection(wall, face, x, np.where(at >= edge, beyond, before))
        if not weight.any():
            return 0.0
    screened = np.isfinite(best)
    loss = attenuation(3.21 * np.where(screened, best, 0) * np.cos(phi))
    return float(np.sum(weight * 10 ** (-np.where(screened, loss, 0) / 10)))


def plain_levels(site, model, angles=720, reflections=20):
    """Leq at each receiver. The site's first two walls are the ones that reflect."""
    air, fastest = (0.001772, 110) if model == "gap" else (0.0, np.inf)
    pair = site.walls[:2]
    images = [()] + [
        tuple(pair[(last + n) % 2] for n in range(order))
        for order in range(1, reflections + 1 if model != "fhwa108" else 0)
        for last in (0, 1)
    ]
    levels = []
    for receiver in site.receivers:
        traffic = site.traffic[receiver.traffic or next(iter(site.traffic))]
        energy = 0.0
        for lane in site.lanes:
            distance = abs(lane.y - receiver.y)
            ends = np.arctan((np.array(lane.ends) - receiver.x) / distance)
            edges = distance * np.tan(np.linspace(*ends, angles + 1))
            for vehicle, flow in traffic.get(lane.name, {}).items():
                slope, intercept, height = CLASSES[vehicle]
                speed = min(flow.speed, fastest)
                power = 0.225 * 10 ** ((slope * np.log10(speed) + intercept) / 10)  # equation 43
                for bounces in images:
                    share = image_energy(
                        receiver, lane, lane.z + height, edges, bounces, site.walls, air
                    )
                    energy += power * flow.per_hour / speed * share
        levels.append(10 * np.log10(energy))
    return levels
