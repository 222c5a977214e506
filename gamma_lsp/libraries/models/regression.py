"""Linear and logistic regression, with a refusal wherever the numbers would look sound and not be."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from scipy.optimize import linprog
from statsmodels.discrete.discrete_model import Logit
from statsmodels.regression.linear_model import OLS

from gamma_lsp.libraries.models.design import Design, refusal
from gamma_lsp.model.problems import quoted
from gamma_lsp.model.types import BOOL
from gamma_lsp.model.work import current_work

_NEGLIGIBLE = 1e-7
"""Of a column with a deviation of 1, so much left unexplained is rounding."""
_NEAR_CERTAIN = 12
"""Log odds beyond this suggest that some rows are predicted without fail."""
_MOST_TESTED = 20_000


def estimates(design: Design) -> tuple[list[list[Any]], list[str]]:
    """A row for each term, and what the hint should add."""
    executor = design.rows.executor
    with executor.query(design.rows.plan) as query, executor.store.cursor() as cursor:
        outcome, *columns = cursor.execute(query).fetchnumpy().values()
    _refuse_constants(design, outcome, columns)
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        # Years and populations differ by too many digits to be fitted as they are.
        means, scales = np.array([each.mean() for each in columns]), np.array([each.std() for each in columns])
        if not (np.isfinite([*scales, outcome.std()]).all() and scales.all()):
            raise refusal("These numbers are too large, or too small, to fit a model to.")
        matrix = np.ones((design.used, len(columns) + 1), order="F")
        for place, column in enumerate(columns):
            matrix[:, place + 1] = (column - means[place]) / scales[place]
        _refuse_collinear(design, matrix)
        fitted = _logistic(design, outcome, matrix) if design.outcome.type is BOOL else OLS(outcome, matrix).fit()
        unscaling = np.diag([1, *(1 / scales)])
        unscaling[0, 1:] = -means / scales
        names = ["intercept", *(term.name for term in design.terms)]
        if design.outcome.type is not BOOL and fitted.ssr <= fitted.centered_tss * 1e-22:
            exact = [
                [name, float(f"{each:.12g}"), *[None] * 4]
                for name, each in zip(names, unscaling @ fitted.params, strict=True)
            ]
            return exact, [
                f"“{design.outcome.name}” follows exactly from the terms, so there is no uncertainty to measure"
            ]
        test = fitted.t_test(unscaling)
        figures = np.column_stack([test.effect, test.sd, test.pvalue, test.conf_int()]).tolist()
    return [[name, *row] for name, row in zip(names, figures, strict=True)], []


def _refuse_constants(design: Design, outcome: Any, columns: list[Any]) -> None:
    if outcome.min() == outcome.max():
        raise refusal(f"“{design.outcome.name}” is the same in every row used, so there is nothing to predict.")
    for term, column in zip(design.terms, columns, strict=True):
        if column.min() == column.max():
            raise refusal(f"“{term.name}” is the same in every row used, so it can explain nothing. Leave it out.")


def _refuse_collinear(design: Design, matrix: Any) -> None:
    triangle = np.linalg.qr(matrix, mode="r") / np.sqrt(design.used)
    for place, term in enumerate(design.terms, 1):
        if abs(triangle[place, place]) < _NEGLIGIBLE:
            weights = np.linalg.solve(triangle[:place, :place], triangle[:place, place])[1:]
            message = f"“{term.name}” can be worked out from {_columns_in(design, weights)}"
            raise refusal(f"{message}, so their effects cannot be told apart. Leave one of them out.")


def _columns_in(design: Design, weights: Any) -> str:
    return quoted(
        dict.fromkeys(term.column for term, weight in zip(design.terms, weights, strict=False) if abs(weight) > 1e-6)
    )


def _logistic(design: Design, outcome: Any, matrix: Any) -> Any:
    try:
        fitted = Logit(outcome, matrix, check_rank=False).fit(
            disp=False, maxiter=60, callback=lambda _: current_work().check()
        )
    except np.linalg.LinAlgError:
        fitted = None
    is_settled = fitted is not None and fitted.mle_retvals["converged"] and np.isfinite(fitted.bse).all()
    if not is_settled or np.abs(fitted.fittedvalues).max() > _NEAR_CERTAIN:
        _refuse_separation(design, matrix * (2 * outcome - 1)[:, None])
    if not is_settled:
        raise refusal("The model does not settle on an answer. Try fewer columns, or join rare values into one.")
    return fitted


def _refuse_separation(design: Design, signed: Any) -> None:
    """Look for a mix of the terms that is on the right side for some rows, and on the wrong side for none.

    It is sought among a few rows, to which those that it gets wrong are added until there are none.
    """
    goal, rows = -signed.mean(axis=0), signed[:: len(signed) // _MOST_TESTED + 1]
    for _ in range(50):
        current_work().check()
        found = linprog(goal, A_ub=-rows, b_ub=np.zeros(len(rows)), bounds=(-1, 1))
        if not found.success:
            return
        sides = signed @ found.x
        if sides.min() > -_NEGLIGIBLE:
            break
        rows = np.vstack([rows, signed[np.argsort(sides)[:100]]])
    if sides.min() > -_NEGLIGIBLE and sides.max() > 1e-4:
        message = (
            f"In some rows or all, {_columns_in(design, found.x[1:])} predicts “{design.outcome.name}” without fail"
        )
        raise refusal(f"{message}, so its effect has no finite size. Leave it out, or join rare values into one.")
