"""`sensitivity`: which parameters the yield depends on. Every set of parameters is a scenario, and so a lane."""

import importlib.util
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from grids.common.errors import InputError, InputWarning, suggestion
from grids.common.validation import parse
from grids.places.normals import with_normals
from regional.analysis import statistics
from regional.engine.job import make_job
from regional.engine.simulation import simulate
from regional.models import find_model
from regional.models.common.interface import Model
from regional.models.common.parameters import by_acronym, full_name
from regional.scenario import Scenario
from regional.scenario.crossing import check_samples

METHODS = {"ten-percent": 0, "morris": 20, "sobol": 256}  # with the usual number of samples
_STEP = 0.1
_SEASONS_AT_ONCE = 1_000_000
Real = NDArray[np.float64]
Indices = dict[str, tuple[Real, str]]  # (site, parameter), and the meaning


def sensitivity(
    weather: xr.Dataset,
    scenario: Scenario | Sequence[Scenario],
    parameters: Sequence[str] | Mapping[str, Any] | None = None,
    years: tuple[int, int] | None = None,
    *,
    method: str = "ten-percent",
    samples: int | None = None,
    seed: int = 0,
) -> xr.Dataset:
    """How each site's mean grain yield depends on each parameter.

    Parameters
    ----------
    scenario
        One scenario, or a list of one.
    parameters
        Names or acronyms, each of which then varies by 10 % either way; by default all. For Morris and Sobol,
        also a mapping to `(low, high)`.
    method
        `"ten-percent"` is the report's (chapter 6): one parameter at a time, 10 % down and 10 % up.
        `"morris"` and `"sobol"` vary them together, and need SALib.
    samples
        Morris's trajectories, or Sobol's base samples, which should be a power of two.
    """
    given = list(scenario) if isinstance(scenario, Sequence) else [scenario]
    if len(given) != 1:
        raise InputError(f"sensitivity takes one scenario, not {len(given)}. Choose one.")
    if method not in METHODS:
        raise InputError(f"method is {method!r}. {suggestion(method, METHODS)}")
    job = make_job(weather, given, years)
    base, model = job.plan.given[0], find_model(job.plan.given[0].model)
    if base.rotation and len({turn.crop for turn in base.turns()}) > 1:
        raise InputError("The scenario is a rotation, whose mean yield would mix crops. Choose one with a single crop.")
    ranges = _ranges(parameters, model, method)
    if parameters is None and base.unfertilised_yield:
        del ranges["fertility"]  # that key sets it
    if samples and method == "ten-percent":
        warnings.warn("samples has no effect with ten-percent. Choose morris or sobol", InputWarning, stacklevel=2)
    elif samples:
        check_samples(samples, len(ranges), job.sites.inside.size)
    weather = with_normals(job.weather, job.sites.normals)  # so that no batch reads lazy weather twice
    usual = simulate(weather, [base], years)[["grain_yield"]].compute().isel(scenario=0)
    mean = statistics.mean(statistics.by_year(usual, "grain_yield"))

    def yields(rows: Real) -> Real:
        """(row, site). A row has a value or a factor for each parameter, and NaN to leave one as it is."""
        varied = [_varied(base, model, ranges, row) for row in rows]
        step = max(1, _SEASONS_AT_ONCE // usual["grain_yield"].size)
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # the usual run has warned
            batches = (simulate(weather, varied[start : start + step], years) for start in range(0, len(rows), step))
            means = [statistics.mean(statistics.by_year(each, "grain_yield")).values for each in batches]
        return np.concatenate(means, axis=-1).reshape(-1, len(rows)).T

    bounds = [each or (1 - _STEP, 1 + _STEP) for each in ranges.values()]
    if method == "ten-percent":
        indices = _one_at_a_time(yields, len(ranges), mean.values.ravel())
    else:
        if importlib.util.find_spec("SALib") is None:
            raise InputError(f"The method {method} needs SALib. Install it with: pip install SALib")
        if samples is not None and samples < 2:
            raise InputError(f"samples is {samples}. Give 2 or more.")
        indices = (morris if method == "morris" else sobol)(yields, bounds, samples or METHODS[method], seed)
    template = mean.expand_dims(parameter=list(ranges), axis=-1)
    variables = {
        name: (
            template.copy(data=values.reshape(template.shape)),
            "%" if name == "deviation" else "1" if method == "sobol" else "kg ha-1",
            meaning,
        )
        for name, (values, meaning) in indices.items()
    }
    found = statistics.answer(
        usual, {"mean_yield": (mean, "kg ha-1", "With the usual values"), **variables}, method=method
    )
    return found.assign_coords(acronym=("parameter", [model.parameters[name].acronym for name in ranges]))


def _ranges(given: Any, model: Model, method: str) -> dict[str, tuple[float, float] | None]:
    """By full name. None stands for 10 % either way."""
    if given is None and method == "sobol":
        raise InputError("Sobol's method needs many runs a parameter. Name a few, after screening them with morris.")
    ranges = {}
    for key in model.parameters if given is None else [given] if isinstance(given, str) else given:
        name = full_name(key, model.parameters)
        bounds, declared = given[key] if isinstance(given, Mapping) else None, model.parameters[name]
        if bounds is not None and (method == "ten-percent" or declared.against):
            raise InputError(f"{key}: a range is for a single number, under morris or sobol. Give the name alone.")
        if bounds is not None and not (len(bounds) == 2 and declared.low <= bounds[0] < bounds[1] <= declared.high):
            raise InputError(
                f"{key}: the range is {bounds!r}. Give a low and a high from {declared.low:g} to {declared.high:g}."
            )
        ranges[name] = None if bounds is None else (float(bounds[0]), float(bounds[1]))
    if len(ranges) < (1 if method == "ten-percent" else 2):
        raise InputError(f"There are too few parameters for the method {method}. Name more.")
    return ranges


def _varied(base: Scenario, model: Model, ranges: Mapping[str, Any], row: Real) -> Scenario:
    names = by_acronym(model.parameters)
    overrides = {names.get(key.upper(), key): value for key, value in base.parameters.items()}
    if base.initial_nitrogen is not None:
        overrides["initial_nitrogen"] = float(np.sum(base.initial_nitrogen))
    for (name, bounds), value in zip(ranges.items(), row.tolist(), strict=True):
        for each in () if np.isnan(value) else (name,) if bounds else (name, *model.moves_with.get(name, ())):
            overrides[each] = value if bounds else _times(overrides.get(each, {"times": 1.0}), value, model, each)
    return parse(
        Scenario, {**dict(base), "parameters": overrides, "initial_nitrogen": None, "name": None}, "sensitivity"
    )


def _times(value: Any, factor: float, model: Model, name: str) -> Any:
    if isinstance(value, Mapping):
        return {"times": value["times"] * factor}
    return model.parameters[name].scaled(value, factor)


def _one_at_a_time(function: Callable[[Real], Real], count: int, usual: Real) -> Indices:
    rows = np.where(np.eye(count, dtype=bool), np.array([1 - _STEP, 1 + _STEP])[:, None, None], np.nan)
    lower, higher = (half.T for half in np.split(function(rows.reshape(-1, count)), 2))
    return {
        "deviation": (
            100 * (higher - lower) / np.where(usual > 0, usual, np.nan)[:, None],
            "Their difference, as a share of the usual (eq. 6.1)",
        ),
        "yield_lower": (lower, "Mean yield with the parameter 10 % lower"),
        "yield_higher": (higher, "Mean yield with the parameter 10 % higher"),
    }


def _problem(bounds: Sequence[tuple[float, float]]) -> dict[str, Any]:
    return {
        "num_vars": len(bounds),
        "names": list(map(str, range(len(bounds)))),
        "bounds": [list(each) for each in bounds],
    }


def _by_site(
    outputs: Real, analyse: Callable[[Real], Any], count: int, meanings: dict[str, tuple[str, str]]
) -> Indices:
    """NaN where the output is missing, or never varies."""
    found = [analyse(np.ascontiguousarray(site)) if np.ptp(site) > 0 else None for site in outputs.T]
    return {
        name: (np.array([np.full(count, np.nan) if each is None else each[key] for each in found], float), meaning)
        for name, (key, meaning) in meanings.items()
    }


def morris(function: Callable[[Real], Real], bounds: Sequence[tuple[float, float]], samples: int, seed: int) -> Indices:
    """Elementary effects of a function from (row, parameter) to (row, site)."""
    from SALib.analyze.morris import analyze
    from SALib.sample.morris import sample

    rows = sample(_problem(bounds), samples, seed=seed + 1)
    meanings = {
        "mean_absolute_effect": ("mu_star", "Mean size of the effect of crossing the range"),
        "mean_absolute_effect_margin": ("mu_star_conf", "Half its 95 % confidence interval"),
        "mean_effect": ("mu", "The same, with its sign"),
        "effect_deviation": ("sigma", "Its standard deviation, a sign of interactions or curvature"),
    }
    return _by_site(
        function(rows), lambda site: analyze(_problem(bounds), rows, site, seed=seed + 1), len(bounds), meanings
    )


def sobol(function: Callable[[Real], Real], bounds: Sequence[tuple[float, float]], samples: int, seed: int) -> Indices:
    """Shares of the variance of a function from (row, parameter) to (row, site)."""
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample

    options = {"calc_second_order": False, "seed": seed + 1}  # SALib takes a seed of 0 for none
    meanings = {
        "total_order": ("ST", "Share of the variance in which the parameter has a part"),
        "total_order_margin": ("ST_conf", "Half its 95 % confidence interval"),
        "first_order": ("S1", "Share due to the parameter alone"),
        "first_order_margin": ("S1_conf", "Half its 95 % confidence interval"),
    }
    outputs = function(sample(_problem(bounds), samples, **options))
    return _by_site(outputs, lambda site: analyze(_problem(bounds), site, **options), len(bounds), meanings)
