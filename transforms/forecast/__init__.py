"""Models of future mortality. Each gives yearly slopes of log mortality by age."""

from lqi.transforms.forecast import lee_carter, line, pooled
from lqi.transforms.forecast.history import Model

MODELS: dict[str, Model] = {
    "line": line.line,
    "lee-carter": lee_carter.lee_carter,
    "pooled": pooled.pooled,
}
