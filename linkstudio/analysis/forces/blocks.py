"""Solve one sparse system of linear equations in many poses at once, a small block at a time.

Which entries are filled is the same in every pose. A matching of equations to unknowns splits that pattern into three
parts (Dulmage and Mendelsohn 1958): one with equations to spare, square blocks that can be solved in turn, and one with
unknowns to spare. For a linkage the square blocks are its Assur groups, so the work grows only as the links do. The
other two parts are solved by least squares, and their rank tells what is left undecided or unbalanced.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linkstudio.model.geometry import Floats

Entries = Mapping[tuple[int, int], float | Floats]  # by row and column; all are of about the size 1

_SINGULAR = 1e-6  # a block that magnifies a load more than its inverse is at a dead point, to a pose's accuracy
_UNDECIDED = 1e-6  # an unknown's share in a solution that balances no load
_UNBALANCED = 1e-6  # of the loads: what is left of an equation
_GOLDEN = 0.618033988749895  # its multiples make a load that no linkage is specially suited to


class Block(NamedTuple):
    rows: list[int]
    columns: list[int]


class Solution(NamedTuple):
    """Each has a column for each pose, and a row for each unknown or equation. A `singular` unknown has no bound."""

    values: Floats
    singular: NDArray[np.bool_]
    undecided: NDArray[np.bool_]
    unbalanced: NDArray[np.bool_]


def blocks_of(pattern: Iterable[tuple[int, int]], rows: int, columns: int) -> list[Block]:
    """In the order of solution."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

    filled = np.array(list(pattern), np.int32).reshape(-1, 2)
    matrix = csr_array((np.ones(len(filled)), filled.T), (rows, columns))
    column_of = maximum_bipartite_matching(matrix, "column").tolist()
    row_of = {column: row for row, column in enumerate(column_of) if column >= 0}
    columns_in, rows_with = defaultdict(list), defaultdict(list)
    for row, column in filled.tolist():
        columns_in[row].append(column)
        rows_with[column].append(row)

    spare_rows = _reached([row for row in range(rows) if column_of[row] < 0], columns_in, row_of)
    matched = {row: column for column, row in row_of.items()}
    spare_columns = _reached([column for column in range(columns) if column not in row_of], rows_with, matched)
    first = Block(spare_rows, [matched[row] for row in spare_rows if row in matched])
    last = Block([row_of[column] for column in spare_columns if column in row_of], spare_columns)

    square = sorted(set(range(rows)) - {*first.rows, *last.rows})
    inside = set(square)
    needs = [(row, row_of[each]) for row in square for each in columns_in[row] if row_of.get(each) in inside]
    graph = csr_array((np.ones(len(needs)), np.array(needs, np.int32).reshape(-1, 2).T), (rows, rows))
    label = connected_components(graph, connection="strong")[1].tolist()
    members = defaultdict(list)
    for row in square:
        members[label[row]].append(row)
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(members, ()))
    for row, needed in needs:
        if label[row] != label[needed]:
            order.add(label[row], label[needed])
    middle = [Block(members[each], [matched[row] for row in members[each]]) for each in order.static_order()]
    return [block for block in (first, *middle, last) if block.rows or block.columns]


def _reached(starts: list[int], neighbours: Mapping[int, list[int]], partner: Mapping[int, int]) -> list[int]:
    """The rows, or else the columns, that alternating paths lead to from unmatched ones."""
    found = dict.fromkeys(starts)
    queue = list(starts)
    for each in queue:
        for other in (partner[neighbour] for neighbour in neighbours[each]):
            if other not in found:
                found[other] = None
                queue.append(other)
    return queue


def solve(entries: Entries, loads: Floats, blocks: list[Block]) -> Solution:
    """The unknowns with which the entries and the `loads` of each row sum to zero. NaN in a pose stays NaN."""
    poses = loads.shape[1]
    values = np.zeros((sum(len(block.columns) for block in blocks), poses))
    solution = Solution(values, np.zeros(values.shape, bool), np.zeros(values.shape, bool), np.zeros(loads.shape, bool))
    in_row = defaultdict(list)
    for (row, column), entry in entries.items():
        in_row[row].append((column, entry))
    heaviest = np.abs(loads).max(0, initial=0)

    for block in blocks:
        place = {column: index for index, column in enumerate(block.columns)}
        matrix = np.zeros((len(block.rows), len(block.columns), poses))
        known = -loads[block.rows]
        inherited = np.zeros(poses, bool)
        for index, row in enumerate(block.rows):
            for column, entry in in_row[row]:
                if column in place:
                    matrix[index, place[column]] = entry
                else:
                    known[index] -= entry * values[column]
                    inherited |= solution.singular[column]
        is_known = np.isfinite(matrix).all((0, 1))
        stacked = np.moveaxis(matrix if is_known.all() else np.nan_to_num(matrix), -1, 0)
        if len(block.rows) == len(block.columns):
            found, singular = _square(stacked, known.T)
        else:
            found, singular = _by_rank(stacked, known.T, block, solution, heaviest)
        values[block.columns] = np.where(is_known, found.T, np.nan)
        solution.singular[block.columns] = (singular & is_known) | inherited
    return solution


def _square(matrices: Floats, known: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The solutions, and which of the matrices are singular."""
    size = matrices.shape[-1]
    if size == 1:
        pivots = matrices[:, 0]
        singular = abs(pivots[:, 0]) < _SINGULAR
        return known / np.where(singular[:, None], 1, pivots), singular
    probe = np.broadcast_to(np.arange(1, size + 1) * _GOLDEN % 1, known.shape)
    sides = np.stack([known, probe], -1)
    try:
        both = np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:  # one is singular to the last digit, and a nudge shows that as it does the others
        both = np.linalg.solve(matrices + _SINGULAR**2 * np.eye(size), sides)
    return both[..., 0].astype(float, copy=False), abs(both[..., 1]).max(1) > 1 / _SINGULAR


def _by_rank(
    matrices: Floats, known: Floats, block: Block, solution: Solution, heaviest: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
    """The least solutions, and where the rank is lower than usual. Marks what is undecided or unbalanced."""
    poses = len(matrices)
    if not matrices.size:
        solution.unbalanced[block.rows] = abs(known.T) > _UNBALANCED * heaviest
        solution.undecided[block.columns] = True
        return np.zeros((poses, len(block.columns))), np.zeros(poses, bool)
    left, sizes, right = np.linalg.svd(matrices, full_matrices=False)
    kept = sizes > _SINGULAR
    weights = np.einsum("pri,pr->pi", left, known) * kept
    found = np.einsum("pic,pi->pc", right, weights / np.where(kept, sizes, 1))
    ranks = kept.sum(1)
    singular = ranks < ranks.max()
    solution.undecided[block.columns] = (1 - np.einsum("pic,pi->cp", right**2, kept) > _UNDECIDED) & ~singular
    left_over = known - np.einsum("pri,pi->pr", left, weights)
    solution.unbalanced[block.rows] = (abs(left_over.T) > _UNBALANCED * heaviest) & ~singular
    return found, singular
