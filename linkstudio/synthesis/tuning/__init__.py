"""What may be asked of tuning: its task, and the measures. `tuner` does the work."""
