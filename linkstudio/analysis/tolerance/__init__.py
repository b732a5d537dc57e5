"""Will it work when made? What errors of making do to a point or a measure, and how many builds fail.

Start at `public.py`.
"""
