"""Exported pictures. Each view is prepared on any thread, and painted on the GUI thread onto a white page."""
