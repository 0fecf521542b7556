"""Refusing arguments by name, for the functions that users call themselves."""

import numpy as np

from lqi.common.errors import LqiError
from lqi.transforms.grid import Floats


def _require(values: dict[str, Floats | float], low: float, high: float, wanted: str) -> None:
    for name, value in values.items():
        array = np.asarray(value, dtype=float)
        wrong = array[~(np.isfinite(array) & (array >= low) & (array <= high))]
        if wrong.size:
            raise LqiError(f"{name} must be {wanted}, not {wrong[0]:g}.")


def probabilities(**values: Floats | float) -> None:
    _require(values, 0, 1, "a probability from 0 to 1")


def rates(**values: Floats | float) -> None:
    _require(values, 0, 0.5, "a fraction from 0 to 0.5 (3% is 0.03)")


def positive(**values: Floats | float) -> None:
    _require(values, np.nextafter(0, 1), np.inf, "above zero")


def not_negative(**values: Floats | float) -> None:
    _require(values, 0, np.inf, "zero or more")
