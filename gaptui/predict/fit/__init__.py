"""The site fit: a model's levels, corrected by the microphones of that very site."""
