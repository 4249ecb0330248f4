"""Each status's colour and sign, as on the map."""

COLOURS = {"pass": "#1a7f37", "warn": "#b86e00", "not_checked": "#3c6ebe", "fail": "#cf222e"}
SIGNS = {"pass": "✓", "warn": "▲", "not_checked": "■", "fail": "●"}
GREY = "#6e7681"
