"""Moves many variants of one sketch through the same inputs at once. Start at `batch.py`."""
