"""One run's levels, count and verdict."""
