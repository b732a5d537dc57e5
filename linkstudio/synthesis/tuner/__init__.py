"""Moves the points of a sketch a little, so that it does a task better. Start at `solve.py`."""
