"""Stacking, from the design to the finished stack with its cures."""

import time

from linkstudio import example, stack
from tests.linkages import build, meet, polar, walker


def walker_on_one_pin(legs):
    """Jansen's legs to the left and right of one crank pin, on two pivots. Unlike `walker`, it has a stack."""
    pin = polar(15, 40)
    points, links = {"O": 0j, "A": pin}, {"ground": ["O", "G0", "G1"], "crank": ["O", "A"]}
    for n in range(legs):
        side = -1 if n % 2 else 1
        g = complex(-38 * side, -7.8)
        b, d = meet(g, pin, 41.5, 50, side), meet(g, pin, 39.3, 61.9, -side)
        c = meet(g, b, 40.1, 55.8, side)
        e = meet(c, d, 39.4, 36.7, -side)
        pivot = f"G{n % 2}"
        leg = zip("BCDEF", (b, c, d, e, meet(e, d, 65.7, 49, -side)), strict=True)
        points.update({f"{name}{n}": z for name, z in leg})
        points[pivot] = g
        for held in ("AB", "GBC", "AD", "GD", "CE", "DEF"):
            links[f"{held}{n}"] = [{"A": "A", "G": pivot}.get(p, f"{p}{n}") for p in held]
    return build(points, links)


def measure():
    stack(example("lid"))
    for name, design, width, target in (
        ("Jansen's leg", example("jansen"), None, "under 1 s, proved"),
        ("7 legs on one crank pin (44 links)", walker_on_one_pin(7), 6, "under 10 s"),
        ("7 legs round one crank (44 links)", walker(7), 4, "under 10 s"),
    ):
        start = time.process_time()
        found = stack(design, width)
        taken = time.process_time() - start
        proof = "proved" if found.is_least else "not proved"
        yield f"stacking {name}", f"{taken:.2f} s, {found.count} layers, {len(found.clashes)} clashes, {proof}", target
