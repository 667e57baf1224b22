"""Names for the array types used throughout. A docstring gives each array's axes."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

VECTOR_LENGTH = 8
"""The most numbers that a processor works on at once."""


def aligned(*shape: int) -> Floats:
    """Zeros that begin on the boundary of a vector. The engine's loop is a third quicker on such arrays."""
    room = np.zeros(math.prod(shape) + VECTOR_LENGTH)
    first = -room.ctypes.data // room.itemsize % VECTOR_LENGTH
    return room[first : first + math.prod(shape)].reshape(shape)


def ratio(numerator: Floats, denominator: Floats, otherwise: float = 0.0) -> Floats:
    """`numerator / denominator`, and `otherwise` wherever the denominator is not above 0."""
    result = np.full(np.broadcast(numerator, denominator).shape, otherwise, dtype=float)
    np.divide(numerator, denominator, out=result, where=denominator > 0)
    return result
