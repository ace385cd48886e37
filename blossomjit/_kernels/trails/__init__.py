"""Unweighted trails: blocking sets of augmenting trails, and Euler tours."""
