"""Layers for the parts, so that nothing collides over the whole motion. Start at `stacker.py`."""
