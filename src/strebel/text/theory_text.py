"""A theory as it is typed after a flag. Nothing in the text is run as code."""

import ast
import re
from typing import Any

import strebel
from strebel.theories.theory import Theory

_NAMES = (
    "CFT",
    "Circle",
    "Fermion",
    "FreeBoson",
    "Lattice",
    "Liouville",
    "MinimalModel",
    "SuperLiouville",
    "TimelikeLiouville",
)
_IMAGINARY = re.compile(r"(?<=[\d.])\s*i\b")


def parse_theory(text: str) -> Theory:
    """Read products and powers of the library's theories, with lists of numbers as arguments.

    >>> parse_theory("MinimalModel(3, 4) * Liouville(25.5, [0.2i])")
    MinimalModel(3, 4) * Liouville(25.5, [0.2j])
    """
    cleaned = _IMAGINARY.sub("j", text.strip().replace("−", "-").replace("^", "**"))
    try:
        theory = _value(ast.parse(cleaned, mode="eval").body)
    except (SyntaxError, TypeError, ZeroDivisionError, RecursionError) as error:
        raise ValueError(f"cannot read the theory {text!r}: {error.args[0]}") from None
    if not isinstance(theory, Theory):
        raise ValueError(f"{text!r} is no theory; write one as in MinimalModel(3, 4)")
    return theory


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value=int() | float() | complex()):
            return node.value
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return list(map(_value, items))
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_value(operand)
        case ast.BinOp(left=left, op=operation, right=right):
            return _combined(_value(left), operation, _value(right))
        case ast.Constant(value=str() | None):
            return node.value
        case ast.Call(
            func=ast.Attribute(value=owner, attr="narain" | "level_one" | "chiral" as name)
        ):
            if ast.unparse(owner) in ("Lattice", "strebel.Lattice"):
                return _called(getattr(strebel.Lattice, name), node)
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(value=ast.Name("strebel"), attr=name)):
            if name in _NAMES:
                return _called(getattr(strebel, name), node)
    raise TypeError(
        f"{ast.unparse(node)} is not a number, a list, or a call of {', '.join(_NAMES)}"
    )


def _called(function: Any, node: ast.Call) -> Any:
    named = {str(keyword.arg): _value(keyword.value) for keyword in node.keywords}
    return function(*map(_value, node.args), **named)


def _combined(left: Any, operation: ast.operator, right: Any) -> Any:
    match operation:
        case _ if isinstance(left, list | str) or isinstance(right, list | str):
            raise TypeError("a list or a name must be written out")
        case ast.Add():
            return left + right
        case ast.Sub():
            return left - right
        case ast.Mult():
            return left * right
        case ast.Div():
            return left / right
        case ast.Pow() if isinstance(left, Theory):
            return left**right
    raise TypeError("numbers take only + - * and /")
