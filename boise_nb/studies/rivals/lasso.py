"""Multinomial regression with a group-lasso penalty, which scikit-learn does not offer."""

import numpy as np
from scipy.special import softmax

_ITERATIONS = 100
_RIDGE = 1e-3  # keeps unpenalised coefficients finite when the classes separate


class GroupLasso:
    """Predicts classes from standardised columns; each column's coefficients are one group.

    Fits are by accelerated proximal gradient, each starting from the last.
    """

    def __init__(self, features: np.ndarray, classes: np.ndarray) -> None:
        centred = features - features.mean(axis=0)
        scaled = centred / np.maximum(centred.std(axis=0), 1e-12)
        self._x = np.column_stack([scaled, np.ones(len(scaled))])  # the last is the intercept
        self._y = (classes[:, None] == np.unique(classes)).astype(float)
        self._coefficients = np.zeros((self._x.shape[1], self._y.shape[1]))

    def _gradient(self, x: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
        errors = softmax(x @ coefficients, axis=1) - self._y
        return x.T @ errors / len(x) + _RIDGE * coefficients

    def _descend(self, columns: np.ndarray, penalty: np.ndarray) -> None:
        x, current = self._x[:, columns], self._coefficients[columns]
        step = 1 / (np.linalg.eigvalsh(x.T @ x)[-1] / (2 * len(x)) + _RIDGE)
        ahead = current
        for iteration in range(_ITERATIONS):
            moved = ahead - step * self._gradient(x, ahead)
            norms = np.sqrt(np.sum(moved**2, axis=1)) + 1e-300
            new = moved * np.maximum(0, 1 - step * penalty / norms)[:, None]
            ahead, current = new + iteration / (iteration + 3) * (new - current), new
        self._coefficients[:] = 0
        self._coefficients[columns] = current

    def _pulls(self) -> np.ndarray:
        return np.linalg.norm(self._gradient(self._x, self._coefficients), axis=1)

    def entry_penalty(self, free: list[int]) -> float:
        """The penalty below which a column besides the unpenalised ``free`` ones comes in."""
        columns = np.array([*free, -1])
        self._descend(columns, np.zeros(len(columns)))
        return float(np.delete(self._pulls(), columns).max())

    def norms(self, penalty: float, free: list[int]) -> np.ndarray:
        """Fit, and return the norm of each column's coefficients."""
        penalties = np.full(self._x.shape[1], penalty)
        penalties[[*free, -1]] = 0
        working = (penalties == 0) | self._coefficients.any(axis=1)
        for _ in range(10):  # columns join the working set, most wanted first, until none wants to
            wanted = np.where(working, 0, self._pulls() - penalties)
            joining = np.argsort(-wanted)[:20]
            working[joining[wanted[joining] > 0]] = True
            self._descend(np.flatnonzero(working), penalties[working])
            if not np.any(~working & (self._pulls() > penalties)):
                break
        return np.linalg.norm(self._coefficients[:-1], axis=1)
