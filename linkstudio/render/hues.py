"""Which of the theme's colours mean what."""

HUES = ("blue", "orange", "green", "pink", "sky", "red", "yellow")
TRACE_HUES = ("red", "green", "pink", "blue", "orange", "sky")
CLASS_HUES = {"crank": "green", "rocker": "orange", "0-rocker": "blue", "pi-rocker": "pink"}


def circuit_hue(number: int) -> str:
    return HUES[number % len(HUES)]
