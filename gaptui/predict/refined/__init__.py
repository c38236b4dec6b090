"""An overlap-gap model with what FHWA/OH-98/007 (7.2 and 8.2) lists as missing from its own."""

EQUATIONS = (
    "Vehicles have the levels, spectra, source heights and speeds of the TNM manual, as measured "
    "at 15 m, in eight octaves. Each metre of lane adds 15 / (pi L²) of an endless lane's energy "
    "along every path of length L, less the air's absorption (ISO 9613-1).",
    "A path passes the road-side wall, is reflected n times between the walls, and passes the "
    "house-side wall. It passes each round the end, with the share e of a rigid half-plane, or "
    "over the top, with (1 - e) times Kurze and Anderson's share.",
    "Tops in turn multiply, each with the path unfolded, down to 20 dB for one and 25 dB for all. "
    "Behind a top, the receiver's image in the ground adds its own path.",
    "A reflection keeps 1 - alpha in each octave, times the square of the share of its Fresnel "
    "zone (an eighth of a wavelength) that lies on the wall. Soft ground follows ISO "
    "9613-2, 7.3.1, and in no octave does a top leave more than the open ground would.",
)
