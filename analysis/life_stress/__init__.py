"""Life against stress and temperature, by Nelson's cumulative exposure.

A specimen ages at the rate `exp(a + θ·x)`, where the features `x` come from its stress and
temperature at the time. It fails when the logarithm of its exposure, the integral of that rate,
reaches `σ z`, with `z` drawn from a standard family. A parameter vector is `(a, *θ, σ)`.

Stress and time may be in any unit, the same throughout. Temperatures are in kelvin.
"""
