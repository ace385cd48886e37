"""Gabow's search, in O(m + n log n): its data structures, and a main loop for each engine."""
