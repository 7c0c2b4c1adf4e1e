"""Small logs and cable files for the tests to write."""

import numpy as np

from labdaq.readers.histories import HistoryOptions, read_history
from labdaq.studies.history.examples import GAS_PRESSURE_CABLE

# Case 0-1 of CIGRE Technical Brochure 880.
CIGRE_CABLE = """\
voltage = "132 kV"
frequency = "50 Hz"
rated_temperature = "90 °C"
conductor_screen = { diameter = "33.3 mm", thermal_resistivity = "2.5 K·m/W" }
insulation_screen = { diameter = "66.9 mm", thermal_resistivity = "2.5 K·m/W" }
serving = { diameter = "75.5 mm", thermal_resistivity = "3.5 K·m/W" }
[conductor]
diameter = "30.3 mm"
resistance = "0.0283 Ω/km"
temperature_coefficient = "3.93e-3 /K"
[insulation]
diameter = "64.3 mm"
thermal_resistivity = "3.5 K·m/W"
permittivity = 2.5
tan_delta = 0.001
[sheath]
diameter = "68.5 mm"
resistivity = "2.84e-8 Ω·m"
temperature_coefficient = "4.03e-3 /K"
[installation]
laying = "trefoil"
bonding = "both ends"
depth = "1000 mm"
soil_thermal_resistivity = "1 K·m/W"
soil_temperature = "20 °C"
"""


def write(folder, text, name="log.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def basu_cable(folder):
    return write(folder, GAS_PRESSURE_CABLE, "cable.toml")


def logged(heading, readings, start="2024-01-01T00:00", minutes=5, zone="Z"):
    stamps = np.datetime64(start) + minutes * np.arange(len(readings))
    rows = (f"{stamp}{zone},{reading}\n" for stamp, reading in zip(stamps, readings, strict=True))
    return f"time,{heading}\n" + "".join(rows)


def wavy(level, count=100):
    """Readings within a tenth of the level."""
    return (level * (1 + 0.1 * np.sin(np.arange(count) / 5))).round(3).tolist()


def read(folder, text, **options):
    return read_history(HistoryOptions(history=[write(folder, text)], **options))
