"""The best layers under some rules: the fewest clashes, the fewest layers, the back plate alone, the shortest pins."""

from typing import NamedTuple

from linkstudio.fabrication.stacking.annealing import annealed
from linkstudio.fabrication.stacking.ordering import Ordering
from linkstudio.fabrication.stacking.packing import Packing
from linkstudio.fabrication.stacking.rules import Budget, Rules, bits
from linkstudio.progress import Progress, quiet, share

_ORDER_WORK = 600_000  # see `Budget`
_LAYERS_WORK = 4_000_000
_PLATE_WORK = 600_000
_PINS_WORK = 1_200_000


class Layering(NamedTuple):
    """`is_least` is of the clashes if there are any, and else of the layers."""

    layers: list[int]
    is_least: bool


def best_layers(rules: Rules, progress: Progress = quiet) -> Layering:
    layers = clear_layers(rules, share(progress, 0, 0.1))
    is_fewest = True
    if layers is None:
        layers, is_fewest = _fewest_clashes(rules, share(progress, 0.1, 0.3))
    kept = rules.kept_by(layers)
    layers, is_least = _fewest_layers(kept, layers, share(progress, 0.3, 0.8))
    on_back = Packing(kept, Budget(_PLATE_WORK, share(progress, 0.8, 0.85))).within(max(layers), layers, True)
    packing = Packing(kept, Budget(_PINS_WORK, share(progress, 0.85, 1)))
    layers = packing.shortened(on_back or layers, back_only=on_back is not None)
    if rules.broken(layers):
        return Layering(layers, is_fewest)
    return Layering(layers, is_least and kept == rules)


def clear_layers(rules: Rules, progress: Progress = quiet) -> list[int] | None:
    """Any that break no rule, if some are found."""
    budget = Budget(_ORDER_WORK, progress)
    layers = Ordering(rules, budget).layers(clashes=0)
    return layers and _with_fixed(rules, layers, budget)


def _with_fixed(rules: Rules, layers: list[int], budget: Budget) -> list[int] | None:
    if not rules.fixed:
        return layers
    return Packing(rules, budget).within(max(rules.fixed.values()) + rules.tiers, layers)


def _fewest_clashes(rules: Rules, progress: Progress) -> Layering:
    layers = annealed(rules, share(progress, 0, 0.7))
    budget = Budget(_ORDER_WORK, share(progress, 0.7, 1))
    ordering = Ordering(rules, budget)
    for clashes in range(rules.broken(layers)):
        if better := ordering.layers(clashes):
            if fitted := _with_fixed(rules.kept_by(better), better, budget):
                return Layering(fitted, True)
            if clashes:  # another order with as many might suit the fixed layers
                return Layering(layers, False)
    return Layering(layers, not budget.is_spent)


def _fewest_layers(rules: Rules, layers: list[int], progress: Progress) -> Layering:
    if not rules.fixed:
        used = sorted(set(layers))
        layers = [used.index(layer) + 1 for layer in layers]
    least = max([_clique(rules), *rules.fixed.values()])
    packing = Packing(rules, Budget(_LAYERS_WORK, progress))
    while max(layers) > least:
        fewer = packing.within(max(layers) - 1, layers)
        if fewer is None:
            return Layering(layers, not packing.budget.is_spent)
        layers = fewer
    return Layering(layers, True)


def _clique(rules: Rules) -> int:
    """The size of a large set of tiers of which no two can share a layer."""
    rivals = rules.rivals()
    largest = 1
    for candidates in rivals:
        size = 1
        while candidates:
            candidates = max((candidates & rivals[tier] for tier in bits(candidates)), key=int.bit_count)
            size += 1
        largest = max(largest, size)
    return largest
