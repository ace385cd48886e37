"""Turning what users have into a checked `Graph`. Nothing here imports Numba."""
