"""The method of the FHWA Traffic Noise Model 1.0 (Technical Manual, FHWA-PD-96-010, 1998)."""

EQUATIONS = (
    "Each vehicle's level, spectrum and two source heights follow equations 5 to 8 of the manual; "
    "speeds follow equations 9 to 13.",
    "Each triangle of up to 10° adds 0.0476 (v / s) (angle / 180°) (15 / d) times the mean "
    "attenuation of its two legs, per band and height (equations 16 to 19).",
    "A leg's attenuation is the coherent sum of the direct path and its reflections in the ground, "
    "over at most two edges (equations 26 to 46), less air, foliage and rows of buildings.",
    "Between walls on both sides of the road, the calibrated degradation of appendix E is added.",
)
