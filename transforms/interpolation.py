"""A smooth function of many rows, known at a few points of each."""

from typing import NamedTuple

import numpy as np

from lqi.transforms.grid import Floats


class Axis(NamedTuple):
    """Polynomial interpolation between Chebyshev nodes, which span each row's own range."""

    middle: Floats
    half_width: Floats
    size: int

    @classmethod
    def spanning(cls, drawn: Floats, size: int) -> "Axis":
        low, high = drawn.min(axis=1), drawn.max(axis=1)
        return cls((low + high) / 2, (high - low) / 2, size)

    @property
    def unit_nodes(self) -> Floats:
        return np.cos(np.pi * (np.arange(self.size) + 0.5) / self.size)

    @property
    def nodes(self) -> Floats:
        return self.middle + self.unit_nodes[:, None] * self.half_width

    def weights(self, at: Floats) -> Floats:
        """By row, draw and node."""
        width = np.where(self.half_width > 0, self.half_width, 1)
        unit = (at - self.middle[:, None]) / width[:, None]
        basis, degree = np.polynomial.chebyshev.chebvander, self.size - 1
        return basis(unit, degree) @ np.linalg.inv(basis(self.unit_nodes, degree))
