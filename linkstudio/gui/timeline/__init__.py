"""The editor of a list of steps, which knows no design, and the sliders and readings of the drives."""
