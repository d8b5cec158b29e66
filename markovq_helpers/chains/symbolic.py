"""Closed forms, for chains whose rates are SymPy expressions. SymPy loads on first use."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import ModelError

MAX_SYMBOLIC_STATES = 30


def is_symbolic(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def exact(values: Any) -> NDArray[Any]:
    """Turn an array's entries into SymPy expressions, with 0.1 as 1/10."""
    import sympy

    def convert(value: Any) -> Any:
        value = sympy.sympify(value, strict=True)
        return value.xreplace({x: sympy.Rational(str(x)) for x in value.atoms(sympy.Float)})

    return np.vectorize(convert, otypes=[object])(values)


def tidy(values: Any) -> Any:
    """Factor an expression, or each one in an array. Floats pass through."""
    if is_symbolic(values):
        return values.factor()
    if isinstance(values, np.ndarray) and values.dtype == object:
        return np.vectorize(tidy, otypes=[object])(values)
    return values


def stationary(rates: NDArray[Any]) -> NDArray[Any]:
    """The null vector of an irreducible generator, over the field of its symbols."""
    import sympy
    from sympy.polys.matrices import DomainMatrix

    generator = sympy.Matrix(rates - np.diag(rates.sum(axis=1)))
    weights = DomainMatrix.from_Matrix(generator.T).nullspace().to_Matrix()
    return tidy(np.array(list(weights), dtype=object)) / sympy.factor(sum(weights))


def exponential(generator: NDArray[Any], t: Any) -> NDArray[Any]:
    """The matrix exp(Qt), where its eigenvalues need no more than square roots."""
    import sympy

    matrix = sympy.Matrix(generator)
    polynomial = matrix.charpoly()
    _, factors = sympy.factor_list(sympy.together(polynomial.as_expr()).as_numer_denom()[0])
    if any(sympy.degree(factor, polynomial.gen) > 2 for factor, _ in factors):
        raise ModelError(
            "The eigenvalues of this Q solve an equation of degree 3 or more, so exp(Qt) has "
            "no readable closed form. Give the rates as numbers."
        )
    # A time of unknown sign would leave SymPy's result full of re(t) and im(t).
    clock = sympy.Dummy(positive=True)
    result = (matrix * clock).exp().applyfunc(sympy.simplify).subs(clock, exact(t).item())
    return np.array(result, dtype=object)
