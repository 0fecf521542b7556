"""Reading a user's TOML file into a checked model."""

from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from lqi.common.errors import KeyedError

UNKNOWN, MISSING = "unknown key; remove it or correct its spelling", "is missing"
PROBLEMS = {"extra_forbidden": UNKNOWN, "missing": MISSING}


class Strict(BaseModel):
    """A table of settings that refuses unknown keys and numbers that are not finite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], values: object, origin: object = "") -> M:
    """Check values against a model; the error names `origin` and each key at fault."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            path, problem = list(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")
            if isinstance(cause := fault.get("ctx", {}).get("error"), KeyedError):
                faults += [(".".join([*path, key]), own) for key, own in cause.faults]
                continue
            faults.append((".".join(path), PROBLEMS.get(fault["type"], problem)))
        raise KeyedError(*faults[0], *faults[1:], origin=origin) from error
