"""Paints a planar mechanism, and the layers under and over it."""
