"""The few clusters that each point might join, and its sums of distances to their witnesses."""

import numpy as np

from minsum.arrays import Bools, Floats, Ints
from minsum.search.effort import STEP
from minsum.search.sampled.region import Region, positions_by_value

MOST_OPTIONS = 12
_MARGIN = 1.7  # a cluster is an option if it attracts a point at most this many times as much
_MAX_CANCELLATION = 1e8


class Options:
    """Options lie in the order of their points. A point's own cluster is always among them."""

    def __init__(self, region: Region, labels: Ints, n_witnesses: int, must_finish: bool) -> None:
        """Compare every point with `n_witnesses` members of every cluster.

        With `must_finish`, a deadline that comes too near costs witnesses, not the result.
        """
        self._region = region
        groups = region.groups(labels)[:-1]
        witnesses = [members[region.first(members, n_witnesses)] for members in groups]
        sizes = np.array([len(members) for members in groups])
        found = _shortlist(region, labels, witnesses, sizes, must_finish)
        self.points, self.clusters, self.sums = found
        self.starts = np.append(0, np.bincount(self.points).cumsum())
        self.by_cluster = positions_by_value(self.clusters, region.k)
        taken = self.taken_by(labels)
        self._witnesses = [taken[each] for each in witnesses]  # as options
        region.effort.work += 40 * len(self.points)

    def taken_by(self, labels: Ints) -> Ints:
        """For each point the option that `labels` takes, or -1."""
        taken = np.full(len(labels), -1)
        options = np.flatnonzero(self.clusters == labels[self.points])
        taken[self.points[options]] = options
        return taken

    def update(self, held: Ints, n_witnesses: int) -> None:
        """Let each cluster's witnesses be its present members. Only the changes cost distances."""
        is_marked = np.zeros(len(self.points), np.bool_)
        for cluster, options in enumerate(self.by_cluster):
            points = self.points[options]
            members = np.flatnonzero(held[points] == options)
            old = self._witnesses[cluster]
            new = options[members[self._region.first(points[members], n_witnesses)]]
            gone, come = _without(old, new, is_marked), _without(new, old, is_marked)
            self._witnesses[cluster] = new
            if len(gone) + len(come) >= len(new) or not self._adjust(options, gone, come):
                self.sums[options] = self._region.sums(self.points[new], points)
        self._region.effort.work += 3 * STEP * self._region.k + 15 * len(self.points)

    def gaps(self, sizes: Floats) -> Floats:
        """For each option, if the clusters have these sizes."""
        counts = np.array([len(each) for each in self._witnesses])
        among = np.array([self.sums[each].sum() for each in self._witnesses])
        spreads = half_spread(among, counts, np.maximum(sizes, counts))
        gaps: Floats = self.sums / counts[self.clusters] - spreads[self.clusters]
        return gaps

    def _adjust(self, options: Ints, gone: Ints, come: Ints) -> bool:
        """False if a far witness left, and took the digits of the sums with it."""
        if len(come):
            self.sums[options] += self._region.sums(self.points[come], self.points[options])
        if not len(gone):
            return True
        lost = self._region.sums(self.points[gone], self.points[options])
        self.sums[options] = left = self.sums[options] - lost
        return bool((left * _MAX_CANCELLATION >= lost).all())


def half_spread(among: Floats, counts: Ints, sizes: Floats) -> Floats:
    """Half the mean distance in clusters of `sizes`, from the sums among `counts` witnesses."""
    spreads: Floats = among / np.maximum(counts * (counts - 1), 1) * (sizes - 1) / sizes / 2
    return spreads


def _without(first: Ints, second: Ints, is_marked: Bools) -> Ints:
    is_marked[second] = True
    rest = first[~is_marked[first]]
    is_marked[second] = False
    return rest


def _shortlist(
    region: Region, labels: Ints, witnesses: list[Ints], sizes: Ints, must_finish: bool
) -> tuple[Ints, Ints, Floats]:
    """The point, the cluster and the sum of each option."""
    everyone, counts = np.arange(region.n), np.array([len(each) for each in witnesses])
    all_witnesses = np.concatenate(witnesses)
    ranks = np.arange(len(all_witnesses)) - np.repeat(counts.cumsum() - counts, counts)
    found, most = [], int(counts.max())
    for part in region.slices(len(all_witnesses), region.n):
        if must_finish:
            pair_seconds = region.pair_work / region.pace
            n_in_time = region.effort.seconds_left / pair_seconds / (region.n - part.start)
            most = int(np.clip(n_in_time / region.k + 0.5, 1, counts.max()))
        else:
            region.check_time()
        used = np.minimum(counts, most)
        block = region.distances(everyone[part], all_witnesses[ranks < most])
        sums = np.add.reduceat(block, used.cumsum() - used, axis=1) * (counts / used)
        points, clusters = np.nonzero(_are_near(sums * (sizes / counts), labels[part]))
        found.append((points + part.start, clusters, sums[points, clusters]))
        region.effort.work += 4 * STEP + 12 * sums.size + 60 * len(sums)
    points, clusters, sums = (np.concatenate(column) for column in zip(*found, strict=True))
    return points, clusters, sums


def _are_near(attractions: Floats, labels: Ints) -> Bools:
    k = attractions.shape[1]
    clustered = np.flatnonzero(labels < k)
    own = clustered, labels[clustered]
    reach = attractions.min(axis=1)
    reach[clustered] = attractions[own]
    is_near: Bools = attractions <= _MARGIN * reach[:, None]
    if k > MOST_OPTIONS:
        crowded = np.flatnonzero(np.count_nonzero(is_near, axis=1) > MOST_OPTIONS)
        nearest = np.argpartition(attractions[crowded], MOST_OPTIONS, axis=1)[:, :MOST_OPTIONS]
        is_near[crowded] = False
        is_near[crowded[:, None], nearest] = True
    is_near[own] = True
    return is_near
