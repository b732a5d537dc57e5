"""What is known of a design: its `Study`, four-bars, circuits and near misses."""
