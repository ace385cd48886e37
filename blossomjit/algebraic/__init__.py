"""f-factors from the generalised Tutte matrix, after Gabow and Sankowski.

A second, independent route to the answers, for dense graphs with small degrees and small weights.
It is randomised: each call is wrong with probability below 1e-9, and ``seed`` makes it repeatable.
"""

from .._kernels.field.arithmetic import PRIME
from ._factors import allowed_edges, f_factor, has_f_factor, tutte_matrix
from ._problem import Factor
from ._weights import distances, max_f_factor_weight, max_weight_f_factor

__all__ = [
    "PRIME",
    "Factor",
    "allowed_edges",
    "distances",
    "f_factor",
    "has_f_factor",
    "max_f_factor_weight",
    "max_weight_f_factor",
    "tutte_matrix",
]
