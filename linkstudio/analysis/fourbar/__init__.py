"""The four-bar family in Denavit-Hartenberg form. `docs/four-bars.md` gives the conventions."""
