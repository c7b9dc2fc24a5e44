"""The Mueller matrix of a sphere."""

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Reals, array


def mueller(far_field: ArrayLike) -> Reals:
    """[..., 4]: S11, S12, S33 and S34, from a sphere's far field [..., 2] of S1 and S2.

    These are Bohren and Huffman's (4.77).
    """
    amplitudes = array("far_field", far_field, complex)
    if amplitudes.shape[-1:] != (2,):
        raise ValueError("the last axis must hold S1 and S2, as for an electromagnetic sphere")
    s1, s2 = amplitudes[..., 0], amplitudes[..., 1]
    first, second, product = abs(s1) ** 2, abs(s2) ** 2, s2 * s1.conj()
    elements = [(second + first) / 2, (second - first) / 2, product.real, product.imag]
    return np.stack(elements, axis=-1)
