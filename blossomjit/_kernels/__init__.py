"""Numba kernels over flat arrays. They know nothing of labels, files or messages."""
