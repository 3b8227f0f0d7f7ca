"""`scenarios`: every combination of the keys' values."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

from grids.common.errors import InputError
from grids.common.memory import check_memory
from grids.common.validation import parse
from regional.scenario.keys import Scenario
from regional.scenario.values import is_list

MOST_SCENARIOS = 1_000_000
SCENARIO_BYTES = 10_000  # with its parameters and labels in a run


def scenarios(**keys: Any) -> list[Scenario]:
    """Cross the list arguments, the last varying fastest. Lists of scenarios join with `+`.

    >>> len(scenarios(crop=["sorghum", "millet"], level="nitrogen-limited", fertiliser=[0, 15, 30]))
    6

    The manual describes the keys. Water contents by layer are a list, so they go inside another:
    `initial_water=[[0.1, 0.2, 0.2, 0.2]]`.
    """
    return cross(keys, "scenarios")


def count_of(keys: Mapping[str, Any]) -> int:
    """The scenarios that these keys cross to."""
    return math.prod(len(value) for value in keys.values() if is_list(value))


def check_count(count: int, source: str) -> None:
    if count > MOST_SCENARIOS:
        raise InputError(f"{source}: the lists cross to {count:,} scenarios, over {MOST_SCENARIOS:,}. Shorten them.")
    check_memory(count, SCENARIO_BYTES, f"{source}: the lists cross to {count:,} scenarios", "Shorten them.")


def check_samples(samples: int, parameters: int, sites: int = 1) -> None:
    """Of a sensitivity analysis, in which each is two more scenarios than there are parameters."""
    each = (parameters + 2) * (SCENARIO_BYTES + 32 * sites)
    check_memory(samples, each, f"samples is {samples:,}", "Give fewer, or name fewer parameters.")


def cross(keys: Mapping[str, Any], source: str) -> list[Scenario]:
    """Every combination of the keys' values. `source` names them in messages."""
    choices = {key: value if is_list(value) else [value] for key, value in keys.items()}
    for key, values in choices.items():
        if not len(values):
            raise InputError(f"{source}, {key}: the list is empty, so nothing would run. Give a value.")
    check_count(count_of(keys), source)
    return [
        parse(Scenario, dict(zip(choices, values, strict=True)), source)
        for values in itertools.product(*choices.values())
    ]
