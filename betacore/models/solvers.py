"""The linear and quadratic programs behind a target beta. A limit may be infinite."""

from typing import Any

import numpy as np

# Breaks ties in favour of few trades, and is too small to change the turnover that is shown.
TIE_BREAK = 1e-6


def is_positive_definite(matrix: np.ndarray) -> bool:
    """Cholesky's test, on one thread: on shared cores, LAPACK's threads take longer over it than the solver does."""
    factor = np.zeros_like(matrix)
    for at in range(len(matrix)):
        column = matrix[at:, at] - np.einsum("ij,j", factor[at:, :at], factor[at, :at])
        if not column[0] > 0:
            return False
        factor[at:, at] = column / np.sqrt(column[0])
    return True


def least_trading(
    equations: np.ndarray, totals: np.ndarray, least: np.ndarray, most: np.ndarray, current: np.ndarray
) -> np.ndarray | None:
    from scipy.optimize import linprog

    start = np.clip(current, least, most)  # trades that the limits force are made whatever else is
    room = np.concatenate([most - start, start - least])
    # Prefer a holding that trades anyway, then the one that can take the largest trade.
    preference = np.lexsort((-room, np.tile(start == current, 2))).argsort()
    solution = linprog(
        1 + TIE_BREAK * preference / len(room),
        A_eq=np.hstack([equations, -equations]),
        b_eq=totals - equations @ start,
        bounds=np.column_stack([np.zeros(len(room)), room]),
        method="highs-ds",
        options={
            "presolve": False,
            "dual_feasibility_tolerance": 1e-10,
            "primal_feasibility_tolerance": 1e-9,
        },
    )
    if not solution.success:
        return None
    buys, sells = np.split(solution.x, 2)
    return start + buys - sells


def least_quadratic(
    equations: np.ndarray,
    totals: np.ndarray,
    least: np.ndarray,
    most: np.ndarray,
    matrix: np.ndarray,
    centre: np.ndarray,
) -> np.ndarray | None:
    """The weights w that make (w - centre)' matrix (w - centre) least."""
    sides, limits = np.vstack([np.eye(len(least)), -np.eye(len(least))]), np.concatenate([most, -least])
    finite = np.isfinite(limits)
    slopes = -np.einsum("ij,j", matrix, centre)
    return quadratic_program(np.triu(matrix), slopes, (equations, totals), (sides[finite], limits[finite]))


def quadratic_program(
    curvature: Any, slopes: np.ndarray, equal: tuple[Any, np.ndarray], at_most: tuple[Any, np.ndarray]
) -> np.ndarray | None:
    """The x that makes x' curvature x / 2 + slopes' x least. Matrices may be sparse. `curvature` is triangular."""
    import clarabel
    from scipy import sparse

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-9
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix(curvature),
        slopes,
        sparse.vstack([sparse.csc_matrix(equal[0]), sparse.csc_matrix(at_most[0])], "csc"),
        np.concatenate([equal[1], at_most[1]]),
        [clarabel.ZeroConeT(len(equal[1])), clarabel.NonnegativeConeT(len(at_most[1]))],
        settings,
    ).solve()
    solved = solution.status in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)
    return np.array(solution.x) if solved else None
