"""What it takes to move a mechanism, and how it moves when it is let go."""
