"""Every assembly, every circuit and the singularity trace. `docs/circuits.md` explains the method."""
