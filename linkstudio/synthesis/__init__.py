"""Synthesis: each kind of task goes in as JSON data and comes out as ranked designs."""
