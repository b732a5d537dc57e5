"""The dockable panels. Each is built when it is first shown, and computes nothing while it is hidden."""
