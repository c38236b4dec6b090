"""What reaches each spot from each piece of road, whatever its traffic: found once, and kept."""

import math
import os
from collections import deque
from collections.abc import Generator, Hashable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.bands import THIRDS_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import Singles
from gaptui.predict.parallel.scene import Flags, Indices
from gaptui.predict.tnm.emission import HEIGHTS_M
from gaptui.predict.tnm.propagation import Along
from gaptui.predict.tnm.pruning import stand_ins
from gaptui.predict.tnm.setting import SETTINGS, Setting, Spot
from gaptui.predict.tnm.store import Store
from gaptui.predict.tnm.triangles import legs_to
from gaptui.progress import Progress
from gaptui.site.model import Site
from gaptui.site.parts import Receiver

_THREADS = min(4, os.cpu_count() or 1)  # NumPy lets go of the interpreter while it works
_LEGS_AT_ONCE = 600  # for one thread; fewer would keep the threads waiting on each other
_FEWEST_LEGS = 100  # that are worth a thread
_SPOTS_AT_ONCE = 32
_SPOT_BYTES = 4000
_SHAPE = 2, len(HEIGHTS_M), len(THIRDS_HZ)
_NOTHING = Along(np.zeros((0, *_SHAPE), np.float32), np.zeros(0, np.bool_))


@dataclass(frozen=True)
class Transfer:
    spot: Spot
    lanes: Flags  # those worked out
    energy: Singles  # by piece, with the walls or without, height and band
    view: Floats  # by piece: its weight in the free field, and the part of that which is hidden


TRANSFERS: Store[Transfer] = Store(96 * 2**20)


def forget() -> None:
    SETTINGS.clear()
    TRANSFERS.clear()


@dataclass(frozen=True)
class _Task:
    """The legs that one spot still lacks."""

    key: Hashable
    known: Transfer
    sources: Floats
    piece: Indices  # these three are by pair of a piece and a source that stands for part of it
    source: Indices
    weight: Floats

    def finished(self, along: Singles, hidden: Flags, lanes: Flags) -> Transfer:
        energy, view = self.known.energy.copy(), self.known.view.copy()
        pieces, first = np.unique(self.piece, return_index=True)
        parts = along[self.source] * self.weight[:, None, None, None]
        energy[pieces] = np.add.reduceat(parts, first)
        np.add.at(view, self.piece, np.c_[self.weight, self.weight * hidden[self.source]])
        return Transfer(self.known.spot, self.known.lanes | lanes, energy, view)


@dataclass(frozen=True)
class Work:
    site: Site
    setting: Setting
    lanes: Flags  # those with traffic
    pruned: bool

    def _task(self, key: Hashable, receiver: Receiver, known: Transfer | None) -> _Task:
        road, land, here = self.setting.road, self.setting.engine.land, receiver.x + 1j * receiver.y
        known = known or Transfer(
            Spot.of(self.site, road, receiver),
            np.zeros_like(self.lanes),
            np.zeros((len(road.lane), *_SHAPE), np.float32),
            np.zeros((len(road.lane), 2)),
        )
        legs = legs_to(road, here, land.corners)
        lane = road.lane[legs.piece]
        stand_in = stand_ins(land, legs, lane, here) if self.pruned else np.arange(len(lane))
        wanted = (self.lanes & ~known.lanes)[lane]
        chosen, source = np.unique(stand_in[wanted], return_inverse=True)
        pairs, pair = np.unique(legs.piece[wanted] * len(chosen) + source, return_inverse=True)
        piece, source = np.divmod(pairs, len(chosen))
        weight = np.bincount(pair, legs.weight[wanted]).astype(np.float64)
        return _Task(key, known, legs.source[chosen], piece, source, weight)

    def _batches(self, missing: list[tuple[Hashable, Receiver]]) -> Iterator[list[_Task]]:
        batch: list[_Task] = []
        for key, receiver in missing:
            batch.append(self._task(key, receiver, TRANSFERS.get(self._stored(key))))
            legs = sum(len(task.sources) for task in batch)
            if legs >= _THREADS * _LEGS_AT_ONCE * 0.7 or len(batch) == _SPOTS_AT_ONCE:
                yield batch
                batch = []
        if batch:
            yield batch

    def _begin(self, pool: ThreadPoolExecutor, batch: list[_Task]) -> list[Future[Along]]:
        sources = np.concatenate([task.sources for task in batch])
        places = np.repeat([t.known.spot.place for t in batch], [len(t.sources) for t in batch], 0)
        parts = max(
            math.ceil(len(sources) / _LEGS_AT_ONCE), min(_THREADS, len(sources) // _FEWEST_LEGS)
        )
        split = np.array_split(np.arange(len(sources)), parts) if parts else []
        return [pool.submit(self.setting.engine.along, sources[n], places[n]) for n in split]

    def _gathered(
        self, batch: list[_Task], found: list[Along]
    ) -> Iterator[tuple[Hashable, Transfer]]:
        ends = np.cumsum([len(task.sources) for task in batch[:-1]], dtype=np.intp)
        energies = np.split(np.concatenate([one.energy for one in found]), ends)
        hidden = np.split(np.concatenate([one.hidden for one in found]), ends)
        for task, energy, flags in zip(batch, energies, hidden, strict=True):
            one = task.finished(energy, flags, self.lanes)
            size = one.energy.nbytes + one.view.nbytes + _SPOT_BYTES
            TRANSFERS.put(self._stored(task.key), one, size)
            yield task.key, one

    def _stored(self, key: Hashable) -> Hashable:
        return self.setting.key, self.pruned, key

    def transfers(
        self, spots: Mapping[Hashable, Receiver], progress: Progress
    ) -> Generator[tuple[Hashable, Transfer]]:
        """Each spot's, in any order. Only the calling thread reports progress."""
        missing = []
        progress(0.0)
        for key, receiver in spots.items():
            known = TRANSFERS.get(self._stored(key))
            if known and known.lanes[self.lanes].all():
                yield key, known
            else:
                missing.append((key, receiver))
        pool, done = ThreadPoolExecutor(_THREADS), 0
        try:
            begun = ((batch, self._begin(pool, batch)) for batch in self._batches(missing))
            # The next batch is under way while this one is gathered.
            queue = deque([next(begun, None)])
            while current := queue.popleft():
                queue.append(next(begun, None))
                (batch, futures), found = current, [_NOTHING]
                for number, future in enumerate(futures):
                    progress((done + len(batch) * number / len(futures)) / len(missing))
                    found.append(future.result())
                yield from self._gathered(batch, found)
                done += len(batch)
        finally:
            pool.shutdown(cancel_futures=True)
