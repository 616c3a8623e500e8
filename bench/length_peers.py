#!/usr/bin/python3
"""The peers of `nearest --length`: length_peers.py lbfgs|nmf MATRIX.npy|MATRIX.mtx LENGTH

Each prints the Frobenius distance from A to its V V'.
"""
from __future__ import annotations

import sys
from typing import Any

import numpy as np


def lbfgs(a: Any, length: int, square: float) -> Any:
    """L-BFGS-B from a random start, on products with A alone."""
    from scipy.optimize import minimize

    n = a.shape[0]

    def objective(x: Any) -> tuple[float, Any]:
        v = x.reshape(n, length)
        pulled, gram = a @ v, v.T @ v
        return square - 2 * np.vdot(v, pulled) + np.vdot(gram, gram), 4 * (v @ gram - pulled).ravel()

    start = np.random.default_rng(1).random(n * length) * 2 * np.sqrt(a.mean() / length)
    found = minimize(objective, start, jac=True, method="L-BFGS-B", bounds=[(0, None)] * start.size)
    return found.x.reshape(n, length)


def nmf(a: Any, length: int, square: float) -> Any:
    """scikit-learn's A = W H, made symmetric by the geometric mean of the two factors."""
    from sklearn.decomposition import NMF

    model = NMF(length, init="nndsvda", max_iter=1000, random_state=1)
    return np.sqrt(model.fit_transform(a) * model.components_.T)


def main() -> None:
    method, path, length = sys.argv[1:]
    if path.endswith(".mtx"):
        from scipy.io import mmread

        a = mmread(path).tocsr()
    else:
        a = np.load(path)
    size = a.max()
    a = a / size
    square = float((a.data**2).sum() if path.endswith(".mtx") else (a**2).sum())
    v = {"lbfgs": lbfgs, "nmf": nmf}[method](a, int(length), square)
    print(size * np.sqrt(square - 2 * np.vdot(v, a @ v) + ((v.T @ v) ** 2).sum()))


if __name__ == "__main__":
    main()
