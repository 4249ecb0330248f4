"""Units as their size in SI, and SI values as text for people."""

from dataclasses import dataclass

MM = 0.001
INCH = 0.0254
FOOT = 0.3048
US_FOOT = 1200 / 3937
POUND = 4.4482216152605
PSI = POUND / INCH**2
PCF = POUND / FOOT**3
GRAVITY = 9.80665


def trimmed(value: float, places: int) -> str:
    """A number with thousands marks and no trailing zeros."""
    text = f"{round(value, places) + 0.0:,.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


@dataclass(frozen=True)
class Display:
    """Writes SI values in metric or US units. `foot` is the survey foot where the drawing uses that."""

    imperial: bool = False
    foot: float = FOOT

    @property
    def unit(self) -> float:
        """Metres in the unit of lengths and levels."""
        return self.foot if self.imperial else 1.0

    @property
    def unit_name(self) -> str:
        return "ft" if self.imperial else "m"

    def length(self, metres: float) -> str:
        """A distance along the route, or a radius."""
        return f"{trimmed(metres / self.unit, 1)} {self.unit_name}"

    def level(self, metres: float) -> str:
        return f"{metres / self.unit:,.{2 if self.imperial else 3}f} {self.unit_name}"

    def depth(self, metres: float) -> str:
        """Cover or clearance: inches up to 5 ft, as the rules state it."""
        if not self.imperial:
            return f"{trimmed(metres, 3)} m"
        return f"{trimmed(metres / INCH, 1)} in" if abs(metres) < 4.999 * FOOT else f"{trimmed(metres / FOOT, 2)} ft"

    def size(self, metres: float) -> str:
        """A diameter or a wall."""
        return f"{trimmed(metres / INCH, 3)} in" if self.imperial else f"{trimmed(metres / MM, 1)} mm"

    def station(self, metres: float) -> str:
        """12+34 in feet, 0+376 in metres."""
        whole, rest = divmod(round(max(metres, 0.0) / self.unit), 100 if self.imperial else 1000)
        return f"{whole}+{rest:0{2 if self.imperial else 3}d}"

    def pressure(self, pascals: float) -> str:
        if pascals >= 1e6 and not self.imperial:
            return f"{trimmed(pascals / 1e6, 2)} MPa"
        return f"{trimmed(pascals / PSI, 2)} psi" if self.imperial else f"{trimmed(pascals / 1e3, 1)} kPa"

    def unit_weight(self, newtons_m3: float) -> str:
        return f"{trimmed(newtons_m3 / PCF, 1)} pcf" if self.imperial else f"{trimmed(newtons_m3 / 1e3, 2)} kN/m³"

    def force(self, newtons: float) -> str:
        value, unit = (newtons / POUND, "lb") if self.imperial else (newtons, "N")
        return f"{value:,.0f} {unit}" if value < 1e9 else f"{value:.1e} {unit}"

    def force_per_length(self, newtons_m: float) -> str:
        return f"{trimmed(newtons_m * FOOT / POUND, 2)} lb/ft" if self.imperial else f"{trimmed(newtons_m, 1)} N/m"

    def volume(self, cubic_metres: float) -> str:
        if self.imperial:
            return f"{trimmed(cubic_metres / (3 * FOOT) ** 3, 1)} yd³"
        return f"{trimmed(cubic_metres, 1)} m³"
