"""Split a plan into shares of like cost, which separate jobs run into one folder."""

import heapq
import re
from dataclasses import dataclass

from seisrel.campaign.plan import Pair, Plan
from seisrel.errors import InputError

MAX_SHARDS = 100_000
EVERY_SAMPLE = range(2**62)


@dataclass(frozen=True)
class Shard:
    """Share `number` of `count`, from 1."""

    number: int = 1
    count: int = 1

    @classmethod
    def parse(cls, text: str) -> "Shard":
        match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
        if not match or not 1 <= int(match[1]) <= int(match[2]) <= MAX_SHARDS:
            raise InputError(f'--shard: "{text}" is not I/N with 1 <= I <= N <= {MAX_SHARDS:,}. Write it like 3/8.')
        return cls(int(match[1]), int(match[2]))


def _whole_pairs(plan: Plan, shard: Shard) -> dict[Pair, range]:
    """The costliest pair left goes to the shard with least to do."""
    loads = [(0, number) for number in range(1, shard.count + 1)]
    mine = set()
    for pair in sorted(plan.pairs, key=plan.effort, reverse=True):
        load, number = loads[0]
        heapq.heapreplace(loads, (load + plan.effort(pair), number))
        if number == shard.number:
            mine.add(pair)
    return {pair: EVERY_SAMPLE for pair in plan.pairs if pair in mine}


def _runs_of_samples(plan: Plan, shard: Shard) -> dict[Pair, range]:
    """All analyses in a line, cut at equal cost."""
    samples = plan.method.samples or 0
    total = samples * sum(map(plan.effort, plan.pairs))
    cuts = [total * number // shard.count for number in (shard.number - 1, shard.number)]
    shares, before = {}, 0
    for pair in plan.pairs:
        effort = plan.effort(pair)
        if share := range(*(min(max((cut - before) // effort, 0), samples) for cut in cuts)):
            shares[pair] = share
        before += samples * effort
    return shares


def share_of(plan: Plan, shard: Shard) -> dict[Pair, range]:
    """The samples of each pair that a shard runs. A method that decides as it goes keeps each pair whole."""
    return (
        _whole_pairs(plan, shard)
        if plan.ida or plan.method.precision or not plan.method.is_plain
        else _runs_of_samples(plan, shard)
    )
