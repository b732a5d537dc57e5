"""What may be asked of the `tuner`: its task, and the measures. They stand apart since `check` needs them too."""
