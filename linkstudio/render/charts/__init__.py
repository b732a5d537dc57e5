"""Plots. A `Chart` says what to show; `ChartView` shows it on the screen and on the page alike."""
