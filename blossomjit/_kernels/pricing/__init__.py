"""Finding the pairs of a matrix or point set that the duals do not cover."""
