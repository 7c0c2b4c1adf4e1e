"""Specimens whose currents come from the voltage on each capacitor, not from superposed steps."""

from dataclasses import dataclass

import numpy as np

from analysis.debye.curves import Curve

SECONDS = np.arange(1.0, 5001)
SPARSE = np.unique(np.geomspace(1, 5000, 300).round())


@dataclass(frozen=True)
class Specimen:
    r0: float
    resistance: np.ndarray
    tau: np.ndarray

    @classmethod
    def of(cls, r0, resistance, tau):
        """Resistances in teraohms."""
        return cls(r0 * 1e12, np.array(resistance) * 1e12, np.array(tau, float))

    def currents(self, time, voltage=1000.0, phases=2):
        """Of alternate charges and shorts, each of which lasts until the last of `time`."""
        held = np.zeros_like(self.tau)
        for applied in ([voltage, 0.0] * phases)[:phases]:
            across = (applied - held) * np.exp(-time[:, None] / self.tau)
            yield applied / self.r0 + (across / self.resistance).sum(axis=1)
            held = applied - across[-1]

    def curves(self, time=SPARSE, phases=2, seed=0, floor=1e-14, fraction=1e-3, offset=0.0):
        random = np.random.default_rng(seed)
        return [
            Curve.of(
                "depolarization" if n % 2 else "polarization",
                time,
                random.normal(current + offset, np.hypot(floor, fraction * current)),
                time[-1] * np.arange(1, n + 1),
            )
            for n, current in enumerate(self.currents(time, phases=phases))
        ]


# Basu (2021), tables 8.1 to 8.3.
MEASURED = {
    "aged 45": Specimen.of(16.5, [293, 31.3, 12.7], [1450, 180, 45]),
    "aged 60": Specimen.of(10.3, [102, 20.4, 10.6], [1100, 170, 40]),
    "aged 75": Specimen.of(6.1, [47.2, 13.9, 8.32], [850, 150, 35]),
    "conditioned 45": Specimen.of(191.2, [385, 39.3, 18.3], [2114, 258, 53]),
    "conditioned 60": Specimen.of(19.5, [153, 23.9, 57.1], [1350, 180, 45]),
    "conditioned 75": Specimen.of(16.2, [112, 16.4, 67], [900, 160, 40]),
}
AGED = MEASURED["aged 45"]
