"""The inner loop of the readings model."""

import numpy as np

from boise_nb._base.jit import kernel


@kernel
def mix_logistic(
    weights: np.ndarray, own: np.ndarray, shared: np.ndarray, floor: float, out: np.ndarray
) -> None:
    """``out[t, j]`` = the mean over components i of 1 / (1 + own[t, j] * shared[i, j]).

    That is a logistic function of a sum, with the exponentials taken beforehand. Components of
    weight below ``floor`` are left out, which moves a probability by at most their total weight.
    """
    one = np.float32(1.0)
    for t in range(len(weights)):
        row, odds, total = out[t], own[t], np.float32(0.0)
        for j in range(len(row)):
            row[j] = 0.0
        for i in range(len(shared)):
            weight, other = weights[t, i], shared[i]
            if weight >= floor:
                total += weight
                for j in range(len(row)):
                    row[j] += weight / (one + odds[j] * other[j])
        for j in range(len(row)):
            row[j] /= total
