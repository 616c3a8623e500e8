#!/usr/bin/python3
"""Anstreicher's mixed-integer test of copositivity (Linear Algebra Appl. 609, 2021), in SciPy's HiGHS.

trees_peer.py MATRIX.npy SECONDS exits 0 for copositive, 1 for not, and 3 at the time limit. It maximizes
g subject to (A x)_i <= -g wherever y_i = 1, with 0 <= x <= y and y binary. That is 0 if A is copositive.
"""
import sys

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

HIGHS_TOLERANCE = 1e-6


def main(path: str, seconds: str) -> int:
    A = np.load(path)
    A = A / np.sqrt(np.outer(A.diagonal(), A.diagonal()))
    n, identity = len(A), np.eye(len(A))
    large = np.maximum(A, 0).sum(axis=1)  # 1 more than a row can reach without its own variable
    constraints = [
        LinearConstraint(np.hstack([A, np.diag(large), np.ones((n, 1))]), -np.inf, large),
        LinearConstraint(np.hstack([identity, -identity, np.zeros((n, 1))]), -np.inf, 0),
        LinearConstraint(np.r_[np.zeros(n), np.ones(n), 0], 2, np.inf),
    ]
    found = milp(np.r_[np.zeros(2 * n), -1], constraints=constraints, bounds=Bounds(0, 1),
                 integrality=np.r_[np.zeros(n), np.ones(n), 0], options={"time_limit": float(seconds)})
    return 3 if found.status != 0 else int(-found.fun > HIGHS_TOLERANCE)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
