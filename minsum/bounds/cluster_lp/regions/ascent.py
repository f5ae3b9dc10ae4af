"""Proximal steps on the prices of all tariffs at once.

A column is a set under one tariff. Its row has a 1 for each member, in the block of the level if
the member is at home and in a further block for the highest prices if not, and a last 1 that names
the tariff. Its cost includes the penalty for a mean outside the region.
"""

import math
import time
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.columns import Columns, as_rows
from minsum.bounds.cluster_lp.heuristics import Sweeper, balls
from minsum.bounds.cluster_lp.proximal import ProximalAscent, descend
from minsum.bounds.cluster_lp.regions.tariffs import N_LEVELS, SoftShares, Tariffs, common_cap
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.runs import Runs, neighbourly_order
from minsum.objective import clusters_of

_RANK_TEMPERATURES = 3.0
_NEAREST_CHANCE, _TRIES_IF_EMPTY = 0.5, 8
_FIRST_STRIDE = 0.3  # the levels' prices end far apart


class RegionAscent(ProximalAscent):
    """`prices` is indexed [level, point]."""

    _window = 10  # a decision gains more than a long climb does

    def __init__(
        self,
        tariffs: Tariffs,
        relaxation: Relaxation,
        start: tuple[Floats, Columns],
        cost: float,
        rng: np.random.Generator,
        missed: list[tuple[int, Ints]],
    ) -> None:
        """`start` is from the cluster LP, or from an ascent with a wider choice of counts.

        `missed` collects the sets that only a proof found, with their tariffs. They often straddle
        regions, and would be missed again if the heuristic did not keep starting from them.
        """
        self.tariffs, self._X = tariffs, relaxation.instance.X
        self._sweeper, self._n_tariffs = Sweeper(self._X), math.prod(tariffs.shape)
        self._boxes = tariffs.partition.walls.clip(self._X.min(axis=0), self._X.max(axis=0))
        self._at_home = clusters_of(tariffs.partition.homes)
        prices, columns = start
        if prices.ndim == 1 or not isinstance(columns, Runs):
            columns = self._under_every_level(columns)
        prices = prices * tariffs.applies.reshape(tariffs.shape)[:, tariffs.partition.homes]
        columns = columns[np.flatnonzero(tariffs.has_sets[self._tariffs_of(columns)])]
        super().__init__(relaxation, (prices, columns), cost, rng)
        self._n_seeds += int(tariffs.has_sets.sum())
        self._stride = _FIRST_STRIDE
        self._missed = missed

    def _under_every_level(self, columns: Columns) -> Runs:
        n, sets = len(self._X), map(columns.members, range(len(columns)))
        lifted = self.columns_of(
            (members, cost, level * self.tariffs.shape[1] + self._nearest_regions(members)[0])
            for members, cost in zip(sets, columns.costs, strict=True)
            for level in range(N_LEVELS if len(members) else 0)
        )
        blocks = neighbourly_order(self.tariffs.instance) + n * np.arange(N_LEVELS + 1)[:, None]
        return Runs.pack(lifted, np.append(blocks, blocks.size + np.arange(self._n_tariffs)))

    def usage(self) -> tuple[Floats, Floats]:
        """Each tariff's chance, and the worth of the points that it then leaves to others.

        Those are outliers or in other regions' sets. Points that it takes from others count less.
        """
        profits, tariffs = self._profits(self.prices), self._tariffs_of(self.columns)
        shares, (_, weights) = self._soften(self.prices), self._soft_maxima(profits)
        paid = np.bincount(tariffs, weights * (profits + self.columns.costs), self._n_tariffs)
        left = shares.chances * self.tariffs.sums(self.prices) - shares.counts * paid
        return shares.chances.reshape(self.tariffs.shape), left.reshape(self.tariffs.shape)

    @property
    def profits(self) -> Floats:
        """The largest that is known under each tariff."""
        return self._largest(self._profits(self.prices))

    @property
    def estimate(self) -> float:
        return self.tariffs.value(self.prices, self.profits)

    def note_missed(self, found: list[tuple[Ints, float, int]]) -> None:
        """Add the sets that a proof found. The last under each tariff is its best."""
        self.add(self.columns_of(found))
        self._missed += {tariff: members for members, _, tariff in found}.items()

    def columns_of(self, found: Iterable[tuple[Ints, float, int]]) -> Columns:
        """From each set's members, cost and tariff."""
        partition, n, rows, costs = self.tariffs.partition, len(self._X), [], []
        for members, cost, tariff in found:
            level, region = divmod(tariff, self.tariffs.shape[1])
            blocks = np.where(partition.homes[members] == region, level, N_LEVELS)
            rows.append(np.append(members + n * blocks, (N_LEVELS + 1) * n + tariff))
            outside = self._cell_distances(members)[partition.regions == region].min()
            costs.append(cost + len(members) ** 2 * outside)
        width = (N_LEVELS + 1) * n + self._n_tariffs
        return Columns(as_rows(rows, width), np.array(costs, dtype=np.float64))

    def _stack(self, prices: Floats, highest: Floats | None = None) -> Floats:
        """The prices in the order of a column's row."""
        highest = prices.max(axis=0) if highest is None else highest
        return np.concatenate([prices.ravel(), highest, np.zeros(self._n_tariffs)])

    def _profits(self, prices: Floats) -> Floats:
        return self.columns.profits(self._stack(prices))

    def _tariffs_of(self, columns: Runs) -> Ints:
        last = columns.sets.indices[columns.sets.indptr[1:] - 1] - 1
        return np.asarray(last - (N_LEVELS + 1) * len(self._X), dtype=np.int64)

    def _largest(self, profits: Floats) -> Floats:
        largest = np.zeros(self._n_tariffs)
        np.maximum.at(largest, self._tariffs_of(self.columns), profits)
        return largest

    def _soft_maxima(self, profits: Floats) -> tuple[Floats, Floats]:
        """For each tariff, with the empty set among its sets. Also each column's weight there."""
        tops, tariffs = self._largest(profits), self._tariffs_of(self.columns)
        weights = np.exp((profits - tops[tariffs]) / self._temperature)
        totals = np.bincount(tariffs, weights, len(tops)) + np.exp(-tops / self._temperature)
        return tops + self._temperature * np.log(totals), weights / totals[tariffs]

    def _soften(self, prices: Floats) -> SoftShares:
        profits, _ = self._soft_maxima(self._profits(prices))
        return self.tariffs.soften(self.tariffs.net_sums(prices), profits, self._temperature)

    def _soft_value(self, prices: Floats) -> float:
        return self._soften(prices).value - self.tariffs.instance.n_outliers * common_cap(prices)

    def _merits(self, prices: Floats) -> Floats:
        """A tariff that is far from lowering the value keeps only its very best columns."""
        profits, tariffs = self._profits(prices), self._tariffs_of(self.columns)
        tops = self._largest(profits)
        room = self.tariffs.ceilings(prices, tops) - tops
        behind, room = (tops[tariffs] - profits), room[tariffs]
        merits = -behind - np.minimum(room, 3 * behind)
        # Where one set stands out, its rivals still show the other ways of making a profit.
        order = np.lexsort((behind, tariffs))
        ranks = np.empty(len(order))
        ranks[order] = np.arange(len(order)) - np.searchsorted(tariffs[order], tariffs[order])
        return np.maximum(merits, -_RANK_TEMPERATURES * self._temperature * ranks)

    def _explore(self, prices: Floats, seeds: Runs, deadline: float) -> Columns:
        partition, order = self.tariffs.partition, self._sweeper.order
        shuffled, homes = prices[:, order], partition.homes[order]
        highest, found = shuffled.max(axis=0), []
        for members, tariff in takewhile(
            lambda _: time.monotonic() < deadline, self._starts(seeds)
        ):
            level, region = divmod(tariff, self.tariffs.shape[1])
            distances = np.where(partition.regions == region, self._cell_distances(members), np.inf)
            paid = np.where(homes == region, shuffled[level], highest)
            members, cost = self._sweeper.improve(members, paid, self._boxes[distances.argmin()])
            if len(members):
                found.append((members, cost, tariff))
        return self.columns_of(found)

    def _starts(self, seeds: Runs) -> Iterator[tuple[Ints, int]]:
        """The seeds and missed sets, then some of them and some balls under tariffs nearby."""
        rng, n_regions = self._rng, self.tariffs.shape[1]
        sets = [seeds.members(row)[:-1] % len(self._X) for row in range(len(seeds))]
        yield from zip(sets, self._tariffs_of(seeds).tolist(), strict=True)
        for row in rng.permutation(len(self._missed))[: self._n_seeds // 2]:
            tariff, members = self._missed[row]
            sets.append(members)
            if self.tariffs.has_sets[tariff]:
                yield members, tariff
        moved = [sets[row] for row in rng.permutation(len(sets))[: len(sets) // 4]]
        has_sets = self.tariffs.has_sets.reshape(self.tariffs.shape)
        # A region that has no cluster asks high prices, which draw its neighbours' sets.
        tries = np.where(has_sets.any(axis=0), 1, _TRIES_IF_EMPTY)
        at_home = (self._at_home[region] for region in np.repeat(np.arange(n_regions), tries))
        for members in chain(at_home, moved, balls(self.relaxation, seeds, rng)):
            regions = [each for each in self._nearest_regions(members) if has_sets[:, each].any()]
            region = regions[min(rng.geometric(_NEAREST_CHANCE), len(regions)) - 1]
            level = rng.choice(np.flatnonzero(has_sets[:, region]))
            yield members, int(level * n_regions + region)

    def _cell_distances(self, members: Ints) -> Floats:
        return self.tariffs.partition.squared_distances(self._X.take(members, axis=0).mean(axis=0))

    def _nearest_regions(self, members: Ints) -> list[int]:
        cells = np.argsort(self._cell_distances(members))
        return list(dict.fromkeys(self.tariffs.partition.regions[cells].tolist()))

    def _propose(self, deadline: float) -> Floats:
        """The highest price of a point is softened, as are the caps that outliers set.

        After the prices, the variables are each region's excess at the first level, then the cap.
        """
        tariffs, centre, temperature = self.tariffs, self.prices, self._temperature
        n, z, homes = len(self._X), tariffs.instance.n_outliers, tariffs.partition.homes
        reach, scale = self._reach()
        caps = np.append(tariffs.excesses(centre), common_cap(centre))
        cap_scale, softness = scale.mean() / math.sqrt(1 + z), 0.1 * reach.mean()
        surplus = _soft_highest(centre, softness)[0] - centre.max(axis=0)
        column_tariffs, n_regions = self._tariffs_of(self.columns), tariffs.shape[1]

        def read(moves: Floats) -> tuple[Floats, Floats, Floats, Floats, float]:
            """The prices' change, their caps, the excesses with their slopes, the common cap."""
            moved = caps + moves[centre.size :] * cap_scale
            excesses, slopes = _soft_positive(moved[:-1], softness)
            limits = np.full(centre.shape, moved[-1])
            limits[0] += excesses[homes]
            change = moves[: centre.size].reshape(centre.shape) * scale
            return change, limits, excesses, slopes, moved[-1]

        def loss(moves: Floats) -> tuple[float, Floats]:
            change, limits, excesses, excess_slopes, cap = read(moves)
            prices = centre + change
            highest, parts = _soft_highest(prices, softness)
            stacked = self._stack(prices, highest - surplus)
            profits, weights = self._soft_maxima(self.columns.profits(stacked))
            above, left_out = _soft_positive(prices - limits, softness) if z else (0.0, 0.0)
            sums = tariffs.sums(prices - above)
            sums[:n_regions] -= z * excesses
            shares = tariffs.soften(sums, profits, temperature)
            covered = self.columns.coverage(weights * shares.counts[column_tariffs])
            covered = covered[: -self._n_tariffs].reshape(-1, n)
            chances = shares.chances.reshape(tariffs.shape).take(homes, axis=1)
            out = chances * left_out
            slope = chances - out - covered[:-1] - parts * covered[-1] - change / reach
            too_many = np.bincount(homes, out[0]) - z * shares.chances[:n_regions]
            cap_slopes = np.append(too_many * excess_slopes, out.sum() - z)
            value = shares.value - z * cap - (change * (change / reach)).sum() / 2
            gradient = np.append(slope * scale, cap_slopes * cap_scale)
            return -value / temperature, -gradient / temperature

        change, limits, *_ = read(descend(loss, centre.size + len(caps), deadline))
        return np.asarray(np.maximum(np.minimum(centre + change, limits if z else math.inf), 0))


def _soft_positive(values: Floats, softness: float) -> tuple[Floats, Floats]:
    """A smooth max(value, 0), and its slope."""
    scaled = values / softness
    odds = np.exp(scaled.clip(-40, 40))
    return softness * np.maximum(np.log1p(odds), scaled), odds / (1 + odds)


def _soft_highest(prices: Floats, softness: float) -> tuple[Floats, Floats]:
    """Over the levels, with the part that each has in it."""
    top = prices.max(axis=0)
    odds = np.exp(np.maximum((prices - top) / softness, -40))
    totals = odds.sum(axis=0)
    return top + softness * np.log(totals), odds / totals
