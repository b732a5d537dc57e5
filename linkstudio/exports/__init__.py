"""The exports that are data and not pictures: spreadsheets, and parts to cut."""
