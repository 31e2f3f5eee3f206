"""Dynamic programming along the shaft, for all stocks of a box at once.

A design is a path through one node of each step. A node is an option in a stock, before the peak or not; the
peak is the first step of the largest diameter. Parts come on from the left up to the peak, and from the right
beyond it, so a node's side settles whether the diameter may rise or fall.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from ...common.arrays import Array
from .box import Box
from .goal import Keeps
from .sums import Sums

# Most candidates are turned down, so only this many of their bounds are held at once.
BLOCK_CELLS = 100_000
# The rows of a step's nodes.
STOCK, OPTION, HAS_PEAKED = range(3)

# For two steps, which of their options go together.
Tables = dict[tuple[int, ...], Array]


@dataclass(frozen=True)
class Paths:
    """Designs that no bound rules out. Any that was left out for want of room is no better than `cut_off`."""

    stocks: Array
    picks: Array
    cut_off: float


@dataclass(frozen=True)
class Links:
    """Between the nodes of two neighbouring steps, by rising `left`; and whether the diameter `differs`."""

    left: Array
    right: Array
    differs: Array

    def take(self, kept: Array) -> "Links":
        return Links(self.left[kept], self.right[kept], self.differs[kept])


class Chain:
    """Every node lies on a whole path. `distant` ties steps together that are no neighbours; the paths mind
    that, and the bounds only as far as each option must have a partner."""

    def __init__(self, box: Box, nodes: list[Array], links: list[Links], distant: Tables) -> None:
        self.box, self.nodes, self.links, self.distant = box, nodes, links, distant

    @staticmethod
    def of(box: Box, tables: Tables, by_peak: Sequence[tuple[int, range, Array]]) -> "Chain":
        """`by_peak` holds tables of a step and the next, each for a range of peaks. Raises Empty."""
        distant = {steps: table for steps, table in tables.items() if steps[1] - steps[0] > 1}
        allowed, seats, last = (
            _partnered(box, box.allowed, distant),
            box.family.evaluator.reachable_steps,
            len(box.starts) - 1,
        )
        may_peak = box.fills_blank & allowed
        for step, peaks, table in by_peak:
            if step in peaks:
                left, right = box.slices[step : step + 2]
                may_peak[:, left] &= (table & (box.d[right] <= box.d[left, None])).any(1)
        # Stocks by the side of the peak by options, and the number of each node within its step.
        exists = np.stack([allowed, allowed], 1)
        nodes, numbers = [], []
        for options in box.slices:
            own = exists[:, :, options]
            stock, has_peaked, option = own.nonzero()
            nodes.append(np.array([stock, option + options.start, has_peaked]))
            numbers.append((own.cumsum() - 1).reshape(len(own), -1))
        links = []
        for step, (left, right) in enumerate(pairwise(box.slices)):
            rise = box.d[right] - box.d[left, None]
            (a, b), pairs = rise.shape, np.zeros((2, len(rise), 2, rise.shape[1]), bool)
            for (before, after), peaks, is_mountable in (
                ((0, 0), range(step + 2, last + 1), rise >= 0 if step + 1 in seats else True),
                ((0, 1), range(step + 1, step + 2), rise > 0),
                ((1, 1), range(step + 1), rise <= 0 if step in seats else True),
            ):
                if peaks:
                    fits = tables.get((step, step + 1), True) & is_mountable
                    for at, among, table in by_peak:
                        fits = (
                            fits & table if at == step and peaks[0] in among and peaks[-1] in among else fits
                        )
                    pairs[before, :, after] = fits
            from_a, to_b = np.divmod(pairs.ravel().nonzero()[0], 2 * b)
            at_a, at_b = from_a % a + left.start, to_b % b + right.start
            reached = np.where((from_a < a) & (to_b >= b), may_peak.take(at_b, 1), allowed.take(at_b, 1))
            stock, pair = np.divmod((allowed.take(at_a, 1) & reached).ravel().nonzero()[0], max(len(at_a), 1))
            ends = numbers[step][stock, from_a[pair]], numbers[step + 1][stock, to_b[pair]]
            links.append(Links(*ends, (box.d[at_a] != box.d[at_b])[pair]))
        stock, option, has_peaked = nodes[0]
        return Chain(box, nodes, links, distant).trimmed(
            np.where(has_peaked, may_peak[stock, option], last > 0)
        )

    def within(self, part: Box) -> "Chain":
        """For a box with the same options and stocks, of which it allows fewer. Raises Empty."""
        allowed = _partnered(part, part.allowed, self.distant)
        first, *others = (allowed[nodes[STOCK], nodes[OPTION]] for nodes in self.nodes)
        links = [link.take(kept[link.right]) for link, kept in zip(self.links, others, strict=True)]
        return Chain(part, self.nodes, links, self.distant).trimmed(first)

    def trimmed(self, first: Array) -> "Chain":
        """Without what lies on no whole path from these nodes of the first step. Raises Empty."""
        box, alive, usable = self.box, [first], []
        for link, nodes in zip(self.links, self.nodes[1:], strict=True):
            usable.append(alive[-1][link.left])
            alive.append(_marked(link.right[usable[-1]], nodes.shape[1]))
        for step, link in reversed(list(enumerate(self.links))):
            usable[step] &= alive[step + 1][link.right]
            alive[step] = _marked(link.left[usable[step]], len(alive[step]))
        numbers = [np.add.accumulate(kept, dtype=np.intp) - 1 for kept in alive]
        links = [
            Links(left[link.left[kept]], right[link.right[kept]], link.differs[kept])
            for link, kept, (left, right) in zip(self.links, usable, pairwise(numbers), strict=True)
        ]
        joined, allowed = (
            np.concatenate(self.nodes, 1).compress(np.concatenate(alive), 1),
            np.zeros(box.allowed.shape, bool),
        )
        allowed[joined[STOCK], joined[OPTION]] = True
        stocks, options = _marked(joined[STOCK], len(box.kind)), _marked(joined[OPTION], len(box.d))
        smaller = box.taken(allowed, stocks)
        joined[STOCK], joined[OPTION] = (
            (stocks.cumsum() - 1)[joined[STOCK]],
            (options.cumsum() - 1)[joined[OPTION]],
        )
        ends = accumulate((number.item(-1) + 1 for number in numbers), initial=0)
        distant: Tables = {
            (a, b): table[options[box.slices[a]]][:, options[box.slices[b]]]
            for (a, b), table in self.distant.items()
        }
        return Chain(smaller, [joined[:, a:b] for a, b in pairwise(ends)], links, distant)

    @property
    def size(self) -> int:
        """How many links there are."""
        return sum(len(link.left) for link in self.links)

    @property
    def count(self) -> float:
        """How many paths there are."""
        counts = np.ones(self.nodes[-1].shape[1])
        for link, runs in zip(self.links[::-1], self._runs[::-1], strict=True):
            counts = np.add.reduceat(counts[link.right], runs[:-1])
        return float(counts.sum())

    def ends_of(self, step: int) -> tuple[Array, Array, Array]:
        """For each link after this step: its stock and its two options."""
        link, left, right = self.links[step], self.nodes[step], self.nodes[step + 1]
        return left[STOCK, link.left], left[OPTION, link.left], right[OPTION, link.right]

    def cheapest(self, sums: Sums) -> tuple[Array, Array, Array]:
        """Each sum's least value, and the stock and the picks that give it."""
        onward, by_link = self._onward(sums)
        start = onward[0] + sums.base.take(self.nodes[0][STOCK], 1)
        steps, picks = list(zip(self.links, self._runs, by_link, self.nodes[1:], strict=True)), []
        for row, node in enumerate((firsts := start.argmin(1)).tolist()):
            picks.append([self.nodes[0].item(OPTION, node)])
            for link, runs, values, nodes in steps:
                first, last = runs.item(node), runs.item(node + 1)
                node = link.right.item(first + int(values[row, first:last].argmin()))
                picks[-1].append(nodes.item(OPTION, node))
        return start.min(1), self.nodes[0][STOCK][firsts], np.array(picks).T

    def narrowed(self, sums: Sums, keeps: Keeps) -> "Chain":
        """Without the links through which no design worth having runs. Raises Empty."""
        onward, by_link = self._onward(sums)
        before, links = sums.base[:, self.nodes[0][STOCK]], []
        first = keeps(before + onward[0])
        for link, rest, (nodes, following) in zip(self.links, by_link, pairwise(self.nodes), strict=True):
            spent = before + sums.terms.take(nodes[OPTION], 1)
            links.append(link.take(keeps(spent.take(link.left, 1) + rest)))
            before = np.full((len(sums), following.shape[1]), np.inf)
            for row, values in zip(
                before, _across(spent, links[-1].left, links[-1].differs, sums), strict=True
            ):
                np.minimum.at(row, links[-1].right, values)
        return Chain(self.box, self.nodes, links, self.distant).trimmed(first)

    def paths(self, sums: Sums, keeps: Keeps, most: int, guides: list[int]) -> Paths:
        """Grows designs step by step. It holds `most` at once: those of the least bounds in the `guides`."""
        box, (onward, by_link), seats = (
            self.box,
            self._onward(sums),
            self.box.family.evaluator.reachable_steps,
        )
        at = np.flatnonzero(keeps(sums.base[:, self.nodes[0][STOCK]] + onward[0]))
        stocks, option, has_peaked = self.nodes[0][:, at]
        spent, picks, cut_off = (
            sums.base[:, stocks] + sums.terms[:, option],
            option[None].astype(np.int32),
            np.inf,
        )
        # The largest diameter so far, and the most that may follow.
        thickest, room = box.d[option], np.where(has_peaked, box.d[option], np.inf)
        for step, (link, runs, rest) in enumerate(zip(self.links, self._runs, by_link, strict=True), 1):
            counts = runs[at + 1] - runs[at]
            parents = np.repeat(np.arange(len(at)), counts)
            chosen = np.arange(len(parents)) + np.repeat(runs[at + 1] - counts.cumsum(), counts)
            nodes, found = self.nodes[step], [(np.zeros(0, int), np.zeros((len(guides), 0)))]
            for rows in _blocks(len(parents), len(sums)):
                parent, node = parents[rows], link.right[chosen[rows]]
                d, rises = box.d[nodes[OPTION, node]], np.isinf(room[parent])
                fits = (d <= room[parent]) & (~rises | (d >= thickest[parent] * (step in seats)))
                fits &= ~(rises & (nodes[HAS_PEAKED, node] > 0) & (d <= thickest[parent]))
                for (a, b), table in self.distant.items():
                    if b == step:
                        fits &= table[picks[a, parent] - box.starts[a], nodes[OPTION, node] - box.starts[b]]
                bounds = spent.take(parent, 1) + rest.take(chosen[rows], 1)
                worthy = np.flatnonzero(fits & keeps(bounds))
                found.append((worthy + rows.start, bounds[guides][:, worthy]))
            kept, least = (np.concatenate(part, axis=-1) for part in zip(*found, strict=True))
            if len(kept) > most:
                share = max(most // len(guides), 1)
                is_held = _marked(np.argpartition(least, share, axis=1)[:, :share], len(kept))
                kept, cut_off = kept[is_held], min(cut_off, float(least[0, ~is_held].min(initial=np.inf)))
            parents, chosen = parents[kept], chosen[kept]
            at = link.right[chosen]
            stocks, option, has_peaked = nodes[:, at]
            spent = _across(spent, parents, link.differs[chosen], sums) + sums.terms.take(option, 1)
            picks, d, room = (
                np.vstack([picks[:, parents], option], dtype=np.int32),
                box.d[option],
                room[parents],
            )
            thickest = np.maximum(thickest[parents], d)
            room = np.where((has_peaked > 0) & (np.isinf(room) | (step in seats)), d, room)
        return Paths(stocks, picks, cut_off)

    @cached_property
    def _runs(self) -> list[Array]:
        """Where the links of each node begin, and where the last end."""
        return [
            link.left.searchsorted(np.arange(nodes.shape[1] + 1))
            for link, nodes in zip(self.links, self.nodes, strict=False)
        ]

    def _onward(self, sums: Sums) -> tuple[list[Array], list[Array]]:
        """For each step, sums by nodes: the least of this step and all to its right. And sums by links: the
        least of all beyond the link's left end."""
        onward, by_link = [sums.terms.take(self.nodes[-1][OPTION], 1)], []
        for link, runs, nodes in zip(self.links[::-1], self._runs[::-1], self.nodes[-2::-1], strict=True):
            by_link.append(_across(onward[-1], link.right, link.differs, sums))
            onward.append(
                np.minimum.reduceat(by_link[-1], runs[:-1], axis=1) + sums.terms.take(nodes[OPTION], 1)
            )
        return onward[::-1], by_link[::-1]


def _partnered(box: Box, allowed: Array, distant: Tables) -> Array:
    allowed = allowed.copy()
    for (a, b), table in [*distant.items(), *reversed(distant.items())]:
        allowed[:, box.slices[a]] &= allowed[:, box.slices[b]] @ table.T
        allowed[:, box.slices[b]] &= allowed[:, box.slices[a]] @ table
    return allowed


def _marked(indices: Array, count: int) -> Array:
    mask = np.zeros(count, bool)
    mask[indices] = True
    return mask


def _across(values: Array, ends: Array, differs: Array, sums: Sums) -> Array:
    """Sums by links: the values at one end of each, and its shoulder."""
    taken = values.take(ends, axis=1)
    if sums.has_shoulders:
        taken += sums.shoulder[:, None] * differs
    return taken


def _blocks(columns: int, rows: int) -> Iterator[slice]:
    width = max(BLOCK_CELLS // rows, 1)
    return (slice(start, start + width) for start in range(0, columns, width))
