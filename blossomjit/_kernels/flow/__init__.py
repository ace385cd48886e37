"""Minimum-cost flow by the network simplex method."""
