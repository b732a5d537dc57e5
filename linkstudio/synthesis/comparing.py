"""Results of four, six and eight links, set against each other."""

from collections.abc import Sequence

from linkstudio.model.design import Design
from linkstudio.synthesis.checked_results import beyond_rounding
from linkstudio.synthesis.limits import FOUR_BAR
from linkstudio.synthesis.result import Solution, Synthesis

_CLEARLY_CLOSER = 1.1  # times; two more links that gain less have bought nothing
_MOST_TIMES = 1000  # a greater gain says only that the larger linkage is all but exact


def link_count(solution: Solution) -> int:
    return int(solution.details.get("links", FOUR_BAR))


def is_larger(solution: Solution) -> bool:
    return link_count(solution) > FOUR_BAR


def layout_text(solution: Solution) -> str:
    """With the count of links, unless the layout's name has it."""
    layout: str = solution.details["layout"]
    return layout if "-bar" in layout else f"{layout}, {link_count(solution)} links"


def size_text(solution: Solution) -> str:
    """The diagonal of the box that it sweeps, which `max_size` bounds. Empty if that was not measured."""
    size = solution.details.get("size")
    if size is None or not isinstance(solution.design, Design):
        return ""
    return f"{float(f'{size:.3g}'):g} {solution.design.units}"


def is_faulty(solution: Solution) -> bool:
    return bool(solution.unmet or solution.defects)


def worst_miss(solution: Solution) -> float:
    """The worst error, in the error's unit. A path's counts what strays off the outline too."""
    error = solution.error
    return beyond_rounding(solution, max(error["max"], error.get("stray") or 0.0), error["unit"])


def miss(solution: Solution) -> float:
    """The figure that results are ranked and compared by: their `overall` error if they have one, or else the worst."""
    error = solution.error
    return beyond_rounding(solution, error["overall"], error["unit"]) if "overall" in error else worst_miss(solution)


def miss_text(solution: Solution) -> str:
    """A linkage with a defect does not make the passage that its error speaks of."""
    if solution.defects:
        return f"{' and '.join(solution.defects)} defect"
    if not miss(solution):
        return "exact"
    figure = f"{miss(solution):.3g} {solution.error['unit']}".replace(" °", "°")
    return f"{figure} off overall" if "overall" in solution.error else f"within {figure}"


def best_rows(solutions: Sequence[Solution]) -> dict[int, int]:
    """For each count of links, the place of its best among solutions that are best first."""
    rows: dict[int, int] = {}
    for row, solution in enumerate(solutions):
        rows.setdefault(link_count(solution), row)
    return rows


def gains(solutions: Sequence[Solution]) -> dict[int, str]:
    """For each count of links, from the least: what its best buys over the best that has fewer."""
    found = {}
    smaller = None
    for count, row in sorted(best_rows(solutions).items()):
        best = solutions[row]
        is_behind = smaller is not None and any(each is smaller for each in solutions[:row])
        found[count] = _gain_text(best, smaller, is_behind)
        if smaller is None or _rank(best) < _rank(smaller):
            smaller = best
    return found


def _gain_text(solution: Solution, smaller: Solution | None, is_behind: bool) -> str:
    if is_faulty(solution):
        return "not all is met"
    if not is_larger(solution):
        return ""
    if smaller is None or is_faulty(smaller):
        return "meets the task"
    if solution.error["unit"] != smaller.error["unit"]:
        return ""
    than = f"than {link_count(smaller)} links"
    if is_behind or miss(smaller) <= _CLEARLY_CLOSER * miss(solution):
        return f"no closer {than}"
    if miss(smaller) > _MOST_TIMES * miss(solution):
        return f"far closer {than}"
    times = miss(smaller) / miss(solution)
    return f"{times:.1f}× closer {than}" if times < 3 else f"{times:.0f}× closer {than}"


def _rank(solution: Solution) -> tuple[bool, float]:
    return is_faulty(solution), miss(solution)


def until_beaten(shown: Synthesis, found: Synthesis) -> Synthesis:
    """For each count of links, the results on show stay until a new search has a better one."""
    new = {count: found.solutions[row] for count, row in best_rows(found.solutions).items()}
    old = {count: shown.solutions[row] for count, row in best_rows(shown.solutions).items()}
    unbeaten = {count for count in old if count not in new or _rank(old[count]) < _rank(new[count])}
    if not unbeaten:
        return found
    kept = [each for each in shown.solutions if link_count(each) in unbeaten]
    fresh = [each for each in found.solutions if link_count(each) not in unbeaten]
    best = new | {count: old[count] for count in unbeaten}
    return Synthesis(sorted(kept + fresh, key=lambda each: (is_faulty(each), _rank(best[link_count(each)]))))
