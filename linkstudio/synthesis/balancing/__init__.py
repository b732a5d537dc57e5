"""Springs that lighten a drive, and counterweights that quieten a frame."""
