"""Motion of any planar mechanism of pins and slides. `docs/engine.md` explains the method."""
