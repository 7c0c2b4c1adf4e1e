"""Case 0-1 of CIGRE Technical Brochure 880."""

from analysis.cables.cable import Cable, Conductor, Layer, Sheath

CIGRE = Cable(
    voltage=132e3,
    frequency=50,
    rated_current=None,
    rated_temperature=363.15,
    power_factor=None,
    conductor=Conductor(30.3e-3, 28.3e-6, 3.93e-3),
    insulation=Layer(33.3e-3, 64.3e-3, 3.5),
    screens=(Layer(30.3e-3, 33.3e-3, 2.5), Layer(64.3e-3, 66.9e-3, 2.5)),
    permittivity=2.5,
    tan_delta=0.001,
    sheath=Sheath(66.9e-3, 68.5e-3, 2.84e-8, 4.03e-3),
    serving=Layer(68.5e-3, 75.5e-3, 3.5),
    depth=1.0,
    soil_resistivity=1.0,
    soil_temperature=293.15,
)
