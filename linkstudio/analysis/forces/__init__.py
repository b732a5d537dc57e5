"""What it takes to move a mechanism, and how it moves when it is let go."""

USUAL_FLUCTUATION = 0.05  # the range of speed over its mean, for which a flywheel is sized
