"""The immutable design, and edits as functions from design to design."""
