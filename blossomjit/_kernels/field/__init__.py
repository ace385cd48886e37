"""Linear algebra over the integers modulo a prime."""
