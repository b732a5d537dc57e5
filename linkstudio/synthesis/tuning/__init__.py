"""Tune a sketch: move its points a little, so that it does a task better."""
