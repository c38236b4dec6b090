"""Maps, and other designs for the walls."""
