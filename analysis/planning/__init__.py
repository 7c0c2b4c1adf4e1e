"""Plans for a step-stress test, judged by how well they would determine the exponent n.

Life is Weibull with the scale `1 / (K V^n)`, and exposure accumulates over the steps. Times are
in seconds, and voltages in any one unit.
"""
