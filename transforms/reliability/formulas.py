"""A user's formula as a function of arrays. It is parsed against a whitelist, and never run."""

import ast
import inspect
import re
from collections.abc import Callable, Collection, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from lqi.common.errors import LqiError
from lqi.transforms.grid import Floats

LONGEST, DEEPEST = 4000, 150
AGE = "t"
OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
FUNCTIONS: dict[str, Any] = {"sqrt": np.sqrt, "exp": np.exp, "log": np.log, "abs": np.abs}
SYSTEMS: dict[str, Any] = {"min": np.minimum, "max": np.maximum}
RESERVED = (AGE, "pi", *FUNCTIONS, *SYSTEMS)
# Word processors put these in the place of what was typed.
_TYPESET = str.maketrans("−–×·", "--**")
_ALLOWED = "numbers, variables, + - * / ^ ( ), pi, sqrt, exp, log, abs, min and max"

Values = Mapping[str, Any]
Function = Callable[[Values], Any]


class FormulaError(LqiError):
    """A formula has no value for some draw. `key` is the name that its maker gave it."""

    def __init__(self, key: str, problem: str) -> None:
        self.key = key
        super().__init__(problem)


class Formula(NamedTuple):
    """`names` are the variables that it reads, and perhaps the age.

    If it is the `min` or `max` of others, `system` is that function and `members` are they.
    """

    key: str
    function: Function
    names: frozenset[str]
    system: Any = None
    members: tuple[Any, ...] = ()

    def __call__(self, values: Values) -> Floats:
        with np.errstate(all="ignore"):
            found = np.asarray(self.function(values), float)
        if (missing := np.isnan(found)).any():
            names = sorted(self.names)
            missing, *own = np.broadcast_arrays(missing, *(values[name] for name in names))
            at = ", ".join(f"{n} = {v[missing][0]:.4g}" for n, v in zip(names, own, strict=True))
            raise FormulaError(
                self.key,
                f"gives no number (NaN) at {at or 'any draw'}. A normal variable can be negative: "
                "take a lognormal one, or guard the root or logarithm with max",
            )
        return np.clip(found, -1e300, 1e300)


def _tree(key: str, text: str) -> ast.expr:
    if len(text) > LONGEST:
        raise FormulaError(key, f"has {len(text):,} characters, and may have {LONGEST:,}")
    text = text.translate(_TYPESET)
    if stray := re.search(r"[^\w\s.,+\-*/^()<>=]", text):
        raise FormulaError(key, f"has the sign {stray[0]!r}; it may hold {_ALLOWED}")
    try:
        return ast.parse(" ".join(text.replace("^", "**").split()), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError, ValueError) as error:
        raise FormulaError(key, f"cannot be read as a formula of {_ALLOWED}") from error


def _formula(key: str, tree: ast.expr, known: Collection[str]) -> Formula:
    used: set[str] = set()

    def applied(function: Any, nodes: list[ast.expr], depth: int) -> Function:
        parts = [build(node, depth + 1) for node in nodes]
        if len(parts) == 1:
            return lambda values: function(parts[0](values))
        return lambda values: reduce(function, (part(values) for part in parts))

    def build(node: ast.expr, depth: int) -> Function:
        if depth > DEEPEST:
            raise FormulaError(key, f"has operations nested or chained over {DEEPEST} deep")
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                if not abs(number) < 1e300:
                    raise FormulaError(key, "has a number that is too large")
                return lambda values: np.float64(number)
            case ast.Name(id="pi"):
                return lambda values: np.pi
            case ast.Name(id=name) if name in known or name == AGE:
                used.add(name)
                return lambda values: values[name]
            case ast.Name(id=name):
                raise FormulaError(key, f"{name} is not among the variables: {', '.join(known)}")
            case ast.BinOp(left, operator, right) if type(operator) in OPERATORS:
                return applied(OPERATORS[type(operator)], [left, right], depth)
            case ast.UnaryOp(sign, operand) if type(sign) in OPERATORS:
                return applied(OPERATORS[type(sign)], [operand], depth)
            case ast.Call(ast.Name(id=name), [argument], []) if name in FUNCTIONS:
                return applied(FUNCTIONS[name], [argument], depth)
            case ast.Call(ast.Name(id=name), [_, _, *_] as arguments, []) if name in SYSTEMS:
                return applied(SYSTEMS[name], arguments, depth)
        raise FormulaError(key, f"cannot use {ast.unparse(node)[:40]!r}; it may hold {_ALLOWED}")

    try:
        whole = Formula(key, build(tree, 0), frozenset(used))
        match tree:
            case ast.Call(ast.Name(id=name), arguments) if name in SYSTEMS:
                members = tuple(_formula(key, argument, known) for argument in arguments)
                return whole._replace(system=SYSTEMS[name], members=members)
        return whole
    except RecursionError as error:
        raise FormulaError(key, f"has operations nested or chained over {DEEPEST} deep") from error


def _of_function(key: str, function: Callable[..., Any], known: Collection[str]) -> Formula:
    parameters = inspect.signature(function).parameters.values()
    names = {p.name for p in parameters if p.name in (*known, AGE)}
    for parameter in parameters:
        if parameter.kind is parameter.VAR_KEYWORD:
            names |= {*known, AGE}
        elif parameter.name not in names and parameter.default is parameter.empty:
            raise FormulaError(
                key, f"{parameter.name} is not among the variables: {', '.join(known)}"
            )

    def call(values: Values) -> Any:
        try:
            own = {name: values[name] for name in names}
            shape = np.broadcast_shapes(*map(np.shape, own.values()))
            return np.broadcast_to(np.asarray(function(**own), float), shape)
        except (TypeError, ValueError) as error:
            raise FormulaError(key, f"the function must work on NumPy arrays: {error}") from error

    return Formula(key, call, frozenset(names))


def formula(key: str, written: str | Callable[..., Any], known: Collection[str]) -> Formula:
    """From text, or from a function whose parameters are named like the variables."""
    if isinstance(written, str):
        return _formula(key, _tree(key, written), known)
    return _of_function(key, written, known)


def inequality(key: str, text: str, known: Collection[str]) -> Formula:
    """From text such as "R > 170": a formula that is positive where that holds."""
    match _tree(key, text):
        case ast.Compare(left, [ast.Gt() | ast.GtE()], [right]):
            return _formula(key, ast.BinOp(left, ast.Sub(), right), known)
        case ast.Compare(left, [ast.Lt() | ast.LtE()], [right]):
            return _formula(key, ast.BinOp(right, ast.Sub(), left), known)
    raise FormulaError(key, 'must be one inequality, such as "R > 170"')


def altered(old: Formula, names: Mapping[str, str], age: Callable[[Any], Any]) -> Formula:
    """Reads other variables in the place of some, and another age."""

    def function(values: Values) -> Any:
        others = {name: values[other] for name, other in names.items()}
        return old.function({**values, **others, AGE: age(values[AGE])})

    return Formula(old.key, function, frozenset(names.get(name, name) for name in old.names))


def spread(margins: Floats) -> float:
    """A size for margins that is not moved by a few wild ones."""
    return float(np.ptp(np.quantile(margins, [0.2, 0.8]))) or 1


def balanced(system: Formula, typical: Values) -> Formula:
    """Fails where the system does, but with each member in units of its own spread.

    A search that follows the margin would otherwise never see a member in larger units.
    """
    if not system.members:
        return system
    members = [balanced(member, typical) for member in system.members]
    scaled = [(member, spread(member(typical))) for member in members]
    return Formula(
        system.key,
        lambda values: reduce(system.system, (m.function(values) / size for m, size in scaled)),
        system.names,
    )
