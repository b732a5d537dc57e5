"""What makes a design valid. Each check raises a `DesignError` that names the part at fault."""
