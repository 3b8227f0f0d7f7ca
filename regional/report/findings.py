"""Every number in the report."""

import contextlib
import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from grids.common.errors import InputError
from regional.analysis import statistics, twins
from regional.analysis.aggregation import aggregate
from regional.analysis.decisions import best_choice, gain
from regional.analysis.ensembles import ensemble
from regional.analysis.gaps import yield_gaps
from regional.analysis.impacts import climate_impact, has_futures, todays
from regional.analysis.prices import Ledger, Prices
from regional.analysis.recommendations import INPUTS, recommend
from regional.analysis.risks import risk
from regional.analysis.rotations import by_crop
from regional.report.bands import computed_by_band
from regional.report.lineup import Lineup
from regional.report.options import Options
from regional.scenario import KEYS, Scenario, stored
from regional.variables import MATCHED, STATUSES

BUDGETS = {  # what comes in, and where it goes
    "water": (
        ("rain", "run_on", "irrigation"),
        ("transpiration", "evaporation", "interception", "runoff", "drainage", "storage_change"),
    ),
    "nitrogen": (("n_mineralised", "n_rain", "n_applied"), ("n_uptake", "n_leached", "n_lost", "n_storage_change")),
}
CHOICES = ("variety", "emergence", "sowing", "sow_after")
_FLOWS = [flow for sides in BUDGETS.values() for side in sides for flow in side]
_TOTALS = ("sowing_day", "effective_rain", "water_satisfaction", *_FLOWS)
_STOCKS = ("soil_carbon", "organic_matter")
_FIELD_RISKS = ["one_in_five_yield", "failure_probability", "failure_by_cause"]
_CHANCES = ("chance_of_gain", "chance_it_pays")
_SEASONS_AT_ONCE = 1_000_000


@dataclass
class Findings(Lineup):
    """An *area* is a station if there are few, else a zone. A *district* is a province, or a polygon of the user's."""

    options: Options
    shares: NDArray[np.float64]  # of each area in the whole
    counted: tuple[int, int]  # the seasons that had weather, and those that had none
    site_risk: xr.Dataset
    yearly: xr.DataArray  # grain over (area, year, scenario)
    area_risk: xr.Dataset  # of that yearly mean
    field_risk: xr.Dataset  # the mean of the sites' own risks
    totals: xr.Dataset
    gains: dict[str, xr.Dataset]  # by what is compared
    choices: dict[str, xr.Dataset]  # by "mean" and "bad-year"
    districts: str | None  # a built-in name, or a file
    district_risk: xr.Dataset | None = None
    site_gaps: xr.Dataset | None = None
    area_gaps: xr.Dataset | None = None
    farms: xr.Dataset | None = None  # gaps, by the areas of the farm statistics
    site_ensemble: xr.Dataset | None = None
    area_ensemble: xr.Dataset | None = None
    site_advice: xr.Dataset | None = None
    area_advice: xr.Dataset | None = None  # the whole is its last area
    profits: xr.Dataset | None = None  # of each package over the cheapest, and a field's chance of loss
    impacts: dict[str, xr.Dataset] | None = None  # of future climates, by "site", "area" and "all"
    stock: xr.DataArray | None = None  # the soil's, over (area, year, scenario), of continuous runs and whole rotations

    def overall(self, values: Any) -> NDArray[np.float64]:
        """The mean of the whole study area, from values whose first axis is `area`."""
        known = np.tensordot(self.shares, np.isfinite(values), 1)
        return np.asarray(np.tensordot(self.shares, np.nan_to_num(values), 1) / np.where(known > 0, known, np.nan))

    def means(self, labels: Sequence[str]) -> NDArray[np.float64]:
        return columns(self.area_risk["mean_yield"], labels)

    def failures(self, labels: Sequence[str]) -> NDArray[np.float64]:
        return columns(self.field_risk["failure_probability"], labels)


def columns(values: xr.DataArray, labels: Sequence[str], dimension: str = "scenario") -> NDArray[np.float64]:
    """With those labels along the last axis and the sites or areas first. NaN for a label that it lacks."""
    order = [name for name in ("area", "station", "lat", "lon") if name in values.dims]
    array = values.variable.transpose(*order, ..., dimension).values
    places = values.indexes[dimension].get_indexer(labels)
    return np.where(places >= 0, array[..., places], np.nan)


def find(results: xr.Dataset, options: Options) -> Findings:
    """Large results are read in bands, so memory stays flat."""
    everything = _needed(results)
    whole = todays(everything)
    results = by_crop(whole.drop_vars(_STOCKS, errors="ignore"))
    if not results.sizes["scenario"]:
        raise InputError("These results are all of fallow, so there is no yield to report. Use --no-report.")
    lineup, weights = Lineup(results.drop_vars(list(results.data_vars))), options.cropland
    frame, prices = lineup.frame, options.prices.model_dump() if options.prices else None
    results = results.drop_vars(idle := _idle_keys(lineup))

    def to_areas(values: xr.Dataset) -> xr.Dataset:
        if lineup.by_station:
            return values.rename(station="area")
        return aggregate(values, "zone" if frame["zone"].values.any() else "all", weights)

    site_risk = risk(results, options.failure_below, quantiles=(), thresholds=()).drop_dims(["threshold", "quantile"])
    parts: dict[str, Any] = {"site_risk": site_risk, "field_risk": to_areas(site_risk[_FIELD_RISKS])}
    parts["yearly"] = to_areas(results[[name for name in ("grain_yield", *_TOTALS) if name in results]])
    status = everything["status"].variable
    parts["counted"] = ((status < STATUSES.index("no_weather")).sum(), (status == STATUSES.index("no_weather")).sum())
    with contextlib.suppress(InputError):
        parts["site_gaps"] = yield_gaps(results)
        parts["area_gaps"] = _with_shares(to_areas(parts["site_gaps"]))
    baselines = _baselines(frame)
    site_gains = {kind: gain(results, baseline, prices) for kind, baseline in baselines.items()}
    parts["gains"] = {
        kind: to_areas(found if lineup.by_station else found[[name for name in _CHANCES if name in found]])
        for kind, found in site_gains.items()
    }
    if lineup.ensembles:
        parts["site_ensemble"] = ensemble(results).drop_dims("year")
    if options.prices and prices:
        with contextlib.suppress(InputError):  # nothing to choose among, or a price is lacking: the page says which
            parts["site_advice"] = recommend(results, prices)
            parts["profits"] = to_areas(_profits(results, parts["site_advice"]["baseline"].values, options.prices))
    if (stock := _stock(whole)) is not None:
        parts["stock"] = to_areas(stock.to_dataset())[stock.name].transpose("area", "year", "scenario")
    if has_futures(everything):
        impact = functools.partial(climate_impact, everything[["grain_yield"]], options.failure_below, weights=weights)
        sites = impact()[["baseline_yield", "yield_change"]]
        parts["impacts"] = {"site": sites, "area": to_areas(sites), "all": impact(by="all")}
    districts = options.areas or ("provinces" if lineup.is_grid and lineup.in_burkina else None)
    if options.actual:
        parts["farms"] = yield_gaps(results, options.actual, options.areas, moisture=options.moisture, weights=weights)
        districts = parts["farms"].attrs["areas"] or districts
    parts["by_district"] = districts and aggregate(results[["grain_yield"]], districts, weights)
    lazy = [variable for variable in _variables(parts) if variable.chunks is not None]
    sources = [each.data for each in everything.data_vars.values()]
    arrays = computed_by_band([variable.data for variable in lazy], sources) if lazy else []
    for variable, array in zip(lazy, arrays, strict=True):
        variable.data = array

    yearly, by_district = parts.pop("yearly"), parts.pop("by_district")
    for kind, chances in {} if lineup.by_station else parts["gains"].items():  # a zone's chances are its fields'
        parts["gains"][kind] = gain(yearly, baselines[kind], prices).assign(chances.data_vars)
    findings = Findings(
        frame,
        options,
        _shares(lineup, weights),
        yearly=yearly["grain_yield"].transpose("area", "year", "scenario"),
        area_risk=risk(yearly, options.failure_below),
        totals=yearly[[name for name in _TOTALS if name in yearly]].map(
            lambda each: statistics.mean(each.astype(float))
        ),
        choices={},
        districts=districts,
        **parts,
    )
    if lineup.families(CHOICES):
        findings.choices = {
            by: best_choice(yearly.assign_coords({name: frame[name] for name in idle}), by=by)
            for by in ("mean", "bad-year")
        }
    if districts:
        found = risk(by_district, options.failure_below)
        findings.district_risk = found.sel(area=found["seasons"].sum("scenario") > 0)
    if lineup.ensembles:
        findings.area_ensemble = ensemble(yearly).drop_dims("year")
    if findings.site_advice is not None and prices:
        grain = findings.yearly.values
        with_whole = {"grain_yield": (findings.yearly.dims, np.vstack([grain, [findings.overall(grain)]]))}
        findings.area_advice = recommend(yearly.drop_dims("area").assign(with_whole), prices)
    return findings


def _needed(results: xr.Dataset) -> xr.Dataset:
    """The variables that the report reads: in memory if they are small, and else in bands."""
    coordinates = results.drop_vars(list(results.data_vars)).compute().coords
    names = ("status", "grain_yield", "emergence_day", *_TOTALS, *_STOCKS, *MATCHED)
    results = results[[name for name in names if name in results]]
    first, size = results["status"].dims[0], results["status"].size
    rows = max(1, _SEASONS_AT_ONCE * results.sizes[first] // size)
    return (results.compute() if size <= _SEASONS_AT_ONCE else results.chunk({first: rows})).assign_coords(coordinates)


def _variables(part: Any) -> Iterator[xr.Variable]:
    """All that it holds, to be computed in one pass. Given the Datasets themselves, dask loses tasks they share."""
    if isinstance(part, xr.Variable | xr.DataArray):
        yield part.variable if isinstance(part, xr.DataArray) else part
    elif isinstance(part, Mapping | tuple):
        for each in part.values() if isinstance(part, Mapping) else part:
            yield from _variables(each)


def _idle_keys(lineup: Lineup) -> list[str]:
    """Coordinates that no comparison needs. Carrying them would take most of the analyses' time."""
    first = next(iter(lineup.keys.values()))
    return [
        twins.COORDINATES[key]
        for key, value in first.items()
        if key not in ("model", "crop", "level", "rotation")
        and all(keys[key] == value for keys in lineup.keys.values())
        and (value == twins.UNSTORED[key] or not KEYS[key].topic)
    ]


def _shares(lineup: Lineup, weights: str | None) -> NDArray[np.float64]:
    zone = lineup.frame["zone"]
    if lineup.by_station or not zone.values.any():
        return np.ones(zone.size if lineup.by_station else 1)
    numbers = np.unique(zone.values[zone.values > 0])
    within = (zone == xr.Variable("member", numbers)).astype(float).where(zone > 0)
    return np.asarray(aggregate(within.to_dataset(name="share"), "all", weights)["share"].fillna(0)).ravel()


def _with_shares(gaps: xr.Dataset) -> xr.Dataset:
    """A zone's share is that of its means, not the mean of its sites' shares."""
    names = [str(name) for name in gaps if str(name).endswith("_share")]
    potential = gaps["potential_yield"]
    return gaps.assign({name: statistics.ratio(gaps[name.removesuffix("_share")], potential) for name in names})


def _profits(results: xr.Dataset, baselines: Sequence[str], prices: Prices) -> xr.Dataset:
    labels, ledger = results["scenario"].values.tolist(), Ledger(results, prices)
    families = twins.families(results, INPUTS)
    pairs = {at: base for base in map(labels.index, baselines) for each in families if base in each for at in each}
    grain = statistics.by_year(results, "grain_yield")
    extra = grain.isel(scenario=list(pairs)) - twins.of_twins(grain, pairs)
    profit = extra * ledger.grain_price(list(pairs)) - ledger.extra_cost(pairs)
    loss = statistics.ratio((profit < 0).sum("year"), profit.count("year"))
    return xr.Dataset({"mean_profit": statistics.mean(profit), "chance_of_loss": loss})


def _stock(results: xr.Dataset) -> xr.DataArray | None:
    """Carbon if some model gives it, and else organic matter."""
    carried = [
        position
        for position, keys in enumerate(twins.keys_of(results))
        if keys.get("continuous") == "true" or keys.get("rotation", "none") != "none"
    ]
    found = (results[name].isel(scenario=carried) for name in _STOCKS if name in results and carried)
    return next(found, None)


def _baselines(frame: xr.Dataset) -> dict[str, dict[str, Any]]:
    """Those that some scenario can be compared with."""
    least = frame["fertiliser"].values[(frame["fertiliser_n"] + frame.get("fertiliser_p", 0)).values.argmin()]
    candidates: dict[str, dict[str, Any]] = {}
    for name, value in (Scenario().plain() | {"fertiliser": least}).items():
        if topic := KEYS[name].topic:
            candidates.setdefault(topic, {})[name] = stored(name, value)
    return {
        kind: keys
        for kind, keys in candidates.items()
        if any(np.diff(pair) for pair in twins.twins(frame, keys).items())
    }
