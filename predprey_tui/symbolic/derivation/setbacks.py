"""Why a step has no formula. The working says so, and goes on with numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from sympy.polys.polyerrors import BasePolynomialError

from predprey_tui.expressions import NoValue
from predprey_tui.symbolic.algebra.letters import NoClosedForm
from predprey_tui.symbolic.budget import Budget, OutOfTime
from predprey_tui.symbolic.checks import Unchecked

T = TypeVar("T")

# How SymPy gives up on a form that it does not know.
_BEYOND_SYMPY = (BasePolynomialError, NotImplementedError, RecursionError, OverflowError)


@dataclass(frozen=True)
class Setback:
    reason: str


NO_FORMULA = Setback("there is no closed form")
TOO_LONG = Setback("the algebra grows too long to be of help")


def attempt(budget: Budget, step: Callable[[], T]) -> T | Setback:
    try:
        with budget.step():
            return step()
    except OutOfTime:
        return Setback("the time for algebra ran out")
    except Unchecked:
        return Setback("the numerical engine could not confirm the formula")
    except NoClosedForm as error:
        return Setback(str(error))
    except NoValue as missing:
        return Setback(missing.reason)
    except _BEYOND_SYMPY:
        return NO_FORMULA
