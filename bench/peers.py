#!/usr/bin/python3
"""The NumPy/SciPy peers: peers.py lbfgs|smoothing TENSOR.npy LENGTH SECONDS

Each reads the full array, is told the length, and stops at a distance of 1e-8 as cpt measures it.
It prints the distance that it reached, and exits 0 if that is within the tolerance.
"""
from __future__ import annotations

import sys
import time
from itertools import combinations_with_replacement

import numpy as np
from scipy.linalg import cho_factor, solve_triangular
from scipy.optimize import minimize

TOL = 1e-8


class Done(Exception):
    """Leaves the optimizer from inside the objective."""


def unit_diagonal(a: np.ndarray) -> np.ndarray:
    used = np.flatnonzero(a[(np.arange(len(a)),) * a.ndim])
    a = a[np.ix_(*[used] * a.ndim)]
    n = a.shape[0]
    scale = a[(np.arange(n),) * a.ndim] ** (-1 / a.ndim)
    for _ in range(a.ndim):
        a = np.moveaxis(a * scale, -1, 0)
    return a


def lbfgs(a: np.ndarray, length: int, deadline: float) -> float:
    """L-BFGS-B on |A - sum of v^m|^2 over v >= 0, on the distinct rows of the unfolding."""
    m, n = a.ndim, a.shape[0]
    # Each monomial of degree d is one of degree d - 1 times a variable.
    levels, place = [], {(i,): i for i in range(n)}
    for degree in range(2, m):
        monomials = list(combinations_with_replacement(range(n), degree))
        levels.append((np.array([place[k[:-1]] for k in monomials]), np.array([k[-1] for k in monomials])))
        place = {k: i for i, k in enumerate(monomials)}
    rows = np.array(list(place))
    target = np.ascontiguousarray(a[tuple(rows.T)])
    counts, run = np.ones(len(rows)), np.ones(len(rows))
    for k in range(1, m - 1):
        run = np.where(rows[:, k] == rows[:, k - 1], run + 1, 1)
        counts *= (k + 1) / run
    best = np.inf

    def powers(v: np.ndarray) -> np.ndarray:
        product = v
        for parents, variables in levels:
            product = product[parents] * v[variables]
        return product

    def objective(x: np.ndarray) -> tuple[float, np.ndarray]:
        nonlocal best
        v = x.reshape(n, length)
        product = powers(v)
        residual = product @ v.T - target
        best = min(best, max(residual.max(), -residual.min()))
        if best <= TOL or time.monotonic() > deadline:
            raise Done
        weighted = residual * counts[:, None]
        return 0.5 * np.vdot(weighted, residual), m * (weighted.T @ product).ravel()

    random = np.random.default_rng(1)
    try:
        while True:  # from a new point, if it stops short
            v = random.random((n, length))
            v *= (target.sum() / (powers(v) @ v.T).sum()) ** (1 / m)
            options = {"maxiter": 10**9, "maxfun": 10**9, "ftol": 0, "gtol": 0}
            minimize(objective, v.ravel(), jac=True, method="L-BFGS-B", bounds=[(0, None)] * v.size, options=options)
    except Done:
        return best


def smoothing(a: np.ndarray, length: int, deadline: float) -> float:
    """Lai and Yoshise's method (Comput. Optim. Appl. 83, 2022): with A = B B', minimize a LogSumExp smoothing of
    max(-B X) over orthogonal X by Riemannian conjugate gradients, and shrink the smoothing
    parameter whenever the gradient is small. Only the n rows of X that B uses are kept, which
    makes each step cheaper and changes nothing else."""
    n = len(a)
    try:
        b = np.linalg.cholesky(a)
    except np.linalg.LinAlgError:  # a kernel may be singular to rounding
        values, vectors = np.linalg.eigh(a)
        b = vectors * np.sqrt(np.maximum(values, 0))

    def retract(x: np.ndarray) -> np.ndarray:
        return solve_triangular(cho_factor(x @ x.T, lower=True)[0], x, lower=True)

    def tangent(x: np.ndarray, d: np.ndarray) -> np.ndarray:
        s = d @ x.T
        return d - 0.5 * (s + s.T) @ x

    def value(x: np.ndarray, mu: float) -> tuple[float, np.ndarray]:
        v = b @ x
        least = v.min()
        if least >= -1e-15 or time.monotonic() > deadline:
            v = np.maximum(v, 0)
            raise Done(np.abs(v @ v.T - a).max())
        e = np.exp((least - v) / mu)
        return mu * np.log(e.sum()) - least, e

    x, mu, reach = retract(np.random.default_rng(1).standard_normal((n, length))), 100.0, 1.0
    try:
        while True:
            f, e = value(x, mu)
            gradient = tangent(x, -b.T @ e / e.sum())
            direction = -gradient
            while np.linalg.norm(gradient) > 0.5 * mu:
                slope = np.vdot(gradient, direction)
                if slope >= 0:
                    direction, slope = -gradient, -np.vdot(gradient, gradient)
                size = np.linalg.norm(direction)
                reach *= 2
                while True:  # Armijo
                    trial = retract(x + reach / size * direction)
                    f_trial, e = value(trial, mu)
                    if f_trial <= f + 0.25 * reach / size * slope or reach < 1e-12:
                        break
                    reach /= 2
                x, f, previous = trial, f_trial, gradient
                gradient = tangent(x, -b.T @ e / e.sum())
                beta = max(0.0, np.vdot(gradient, gradient - previous) / np.vdot(previous, previous))
                direction = beta * tangent(x, direction) - gradient
                if reach < 1e-12:
                    reach = 1.0
                    break
            mu *= 0.8
    except Done as done:
        return done.args[0]


def main() -> int:
    method, path, length, seconds = sys.argv[1:]
    deadline = time.monotonic() + float(seconds)
    distance = {"lbfgs": lbfgs, "smoothing": smoothing}[method](unit_diagonal(np.load(path)), int(length), deadline)
    print(distance)
    return 0 if distance <= TOL else 3


if __name__ == "__main__":
    sys.exit(main())
