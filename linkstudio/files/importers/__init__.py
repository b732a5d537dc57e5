"""Designs of other linkage programs. Each module reads one format into a `Draft`; `formats` lists them."""
