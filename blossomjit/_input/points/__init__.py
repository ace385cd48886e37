"""Graphs whose vertices are points, and whose edges are the pairs that some rules allow."""
