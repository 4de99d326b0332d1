#!/usr/bin/python3
"""data/household.hjb as economists solve it: implicit upwind differences, SuperLU.

Usage: upwind_scipy.py N M     (Debian: python3-scipy)

    rho u = max_c [ -1/c + (z + r a - c) u_a ] + theta (1 - z) u_z + sigma^2/2 u_zz

Wealth a stays in [0, 20], with N intervals that are finer towards 0.  Income z is
reflected at 0.5 and 1.5, with M intervals.  `value` is u at (1.25, 1), which is a
node if 4 divides N and 2 divides M.  `seconds` leaves out start-up.
"""
import sys
import time

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.linalg import spsolve

R, RHO, THETA, SIGMA = 0.04, 0.05, 0.3, 0.2
STEP = 1000  # of the implicit method, in time
SETTLED = 1e-7  # the change in u at which the iteration stops
MAX_STEPS = 100
Array = NDArray[np.float64]


def income_generator(z: Array) -> sp.spmatrix:
    """Central differences, monotone from M = 4 on; a reflection folds them inwards."""
    dz = z[1] - z[0]
    total = SIGMA**2 / dz**2
    up = total / 2 + THETA * (1 - z) / (2 * dz)
    up[0], up[-1] = total, 0
    down = total - up
    return sp.diags([down[1:], -up - down, up[:-1]], [-1, 0, 1])


def improve(u: Array, income: Array, da: Array) -> tuple[Array, sp.spmatrix]:
    """The best consumption for u, and the upwind generator of wealth under it."""
    wanted = np.maximum(np.diff(u, axis=0) / da, 1e-12) ** -0.5
    saving, spending = np.zeros_like(u), np.zeros_like(u)
    saving[:-1] = np.maximum(income[:-1] - wanted, 0)
    spending[1:] = np.maximum(wanted - income[1:], 0)
    spending[saving > 0] = 0
    rates = (spending[1:] / da).ravel(), (saving[:-1] / da).ravel()
    moves = sp.diags(rates, [-u.shape[1], u.shape[1]])
    leaving = sp.diags(np.asarray(moves.sum(axis=1)).ravel())
    return income - saving + spending, moves - leaving


def solve(n: int, m: int) -> Array:
    a, z = 20 * np.linspace(0, 1, n + 1) ** 2, np.linspace(0.5, 1.5, m + 1)
    income = z + R * a[:, None]
    shocks = sp.kron(sp.eye(n + 1), income_generator(z))
    fixed = (RHO + 1 / STEP) * sp.eye(income.size) - shocks
    u = -1 / income / RHO
    for _ in range(MAX_STEPS):
        c, moves = improve(u, income, np.diff(a)[:, None])
        old = u
        u = spsolve((fixed - moves).tocsc(), (u / STEP - 1 / c).ravel()).reshape(u.shape)
        if np.abs(u - old).max() < SETTLED:
            return u
    sys.exit("the iteration did not converge")


def main() -> None:
    n, m = int(sys.argv[1]), int(sys.argv[2])
    start = time.perf_counter()
    u = solve(n, m)
    print(f"seconds {time.perf_counter() - start:.4f}")
    print(f"value {u[n // 4, m // 2]:.10g}")


if __name__ == "__main__":
    main()
