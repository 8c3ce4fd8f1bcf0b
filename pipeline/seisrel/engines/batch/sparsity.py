"""The order in which joints are eliminated, and the 3 x 3 blocks that the factors of the stiffness then fill."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Sparsity:
    """Rows and columns count joints in the order of elimination.

    `blocks` numbers each (row, column) of the lower triangle, column by column with the diagonal first.
    `updates` lists for each block (i, j) the pairs of blocks (i, k) and (j, k) whose product it loses.
    """

    order: list[int]
    blocks: dict[tuple[int, int], int]
    updates: list[list[tuple[int, int]]]


def _least_fill_order(links: Iterable[tuple[int, int]]) -> dict[int, set[int]]:
    """Each joint, in order, with its neighbours when it goes. Next is always the one that adds fewest blocks."""
    neighbours: dict[int, set[int]] = defaultdict(set)
    for a, b in links:
        neighbours[a] |= {b} - {a}
        neighbours[b] |= {a} - {b}
    depth = dict.fromkeys(neighbours, 0)

    def cost(joint: int) -> tuple[int, int, int]:
        around = neighbours[joint]
        # Among equals, short chains of dependence: a change then calls for less to be factorised again.
        return sum(len(around - neighbours[other]) - 1 for other in around), depth[joint], joint

    eliminated = {}
    while neighbours:
        joint = min(neighbours, key=cost)
        eliminated[joint] = around = neighbours.pop(joint)
        for other in around:
            neighbours[other] = (neighbours[other] | around) - {joint, other}
            depth[other] = max(depth[other], depth[joint] + 1)
    return eliminated


def find_sparsity(links: Iterable[tuple[int, int]]) -> Sparsity:
    """`links` are the pairs of free joints that a member connects."""
    eliminated = _least_fill_order(links)
    place = {joint: index for index, joint in enumerate(eliminated)}
    columns = [sorted(place[other] for other in around) for around in eliminated.values()]
    positions = [(row, column) for column, rows in enumerate(columns) for row in (column, *rows)]
    blocks = {position: index for index, position in enumerate(positions)}
    updates: list[list[tuple[int, int]]] = [[] for _ in blocks]
    for k, rows in enumerate(columns):
        for start, j in enumerate(rows):
            for i in rows[start:]:
                updates[blocks[i, j]].append((blocks[i, k], blocks[j, k]))
    return Sparsity(list(eliminated), blocks, updates)
