"""One module for each view, or for a few that belong together. `view_table` lists them."""
