"""Every assembly, every circuit and the singularity trace. `docs/circuits.md` explains the method.

From the bottom up:

- `driving` chooses the machine and the drive that moves, and `redundancy` gives play to redundant links.
- `system` holds the loop equations, split by `groups`, with one of the `dimensions` as a variable.
- `roots` finds all assemblies at an input, through `bilinear`; `sweep` chooses the inputs.
- `curves` follows the curves of a `space` of equations: circuits, or curves of dead points.
- `survey` puts these together into all circuits at one value of the dimension.
- `assembling` and `tracing` are the two commands; a trace has `results`, and `advice` words its answer.
- `unlocking` leaves out of a trace the redundant links that would lock it.
- `regions` counts the assemblies in the `faces` between a trace's curves.
- `family` gives a trace's motion curves, in the joint `variables`.
"""
