"""The colours of every plot, live or printed.

The hues are Okabe and Ito's, which stay distinct with the common kinds of colour blindness.
Marker shapes change with them, so that a grey print can be read too.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theme:
    background: str
    text: str
    muted: str
    grid: str
    series: tuple[str, ...]

    def colour(self, number: int) -> str:
        return self.series[number % len(self.series)]


LIGHT = Theme(
    background="#ffffff",
    text="#1b1f24",
    muted="#59636e",
    grid="#e3e6ea",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#999999"),
)
DARK = Theme(
    background="#1b1f24",
    text="#e6e9ed",
    muted="#9da7b3",
    grid="#343b44",
    series=("#56b4e9", "#e69f00", "#1fbf92", "#cc79a7", "#f0e442", "#3a8fd0", "#e6e6e6", "#999999"),
)
