"""A checked run, cut into tiles."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from grids.common.errors import InputError, listing
from grids.futures.archive import Future
from grids.futures.changes import Changes
from grids.places.zones import UNKNOWN
from grids.weather.form import RUN_SITE_BYTES, check_size, describe_source, site_dimensions, standardise
from kernels.loop.lockstep import WEATHER_VARIABLES, weather_variables
from regional.engine import timetable
from regional.engine.futures import with_futures
from regional.engine.plan import Plan, as_scenarios, make_plan, needs_zone
from regional.engine.sites import Sites, describe_sites
from regional.engine.tile import Tile, columns_of
from regional.models import MODELS, about, find_model
from regional.scenario import Scenario
from regional.variables import BAND, MATCHED

TILE_SITE_YEARS = 4096  # 36 MB of weather
TILE_SEASONS = 65536  # a second or two of work, and 8 MB of results
_FEW_SOILS = 20

TileIndex = tuple[int, ...]  # its place along each site dimension, then among the spans of years


@dataclass(frozen=True)
class Job:
    """Everything about a run but its results."""

    weather: xr.Dataset
    sites: Sites
    plan: Plan
    years: range
    spans: tuple[range, ...]  # the years of each tile
    site_chunks: tuple[tuple[int, ...], ...]  # the tiles' sizes along each site dimension
    band: bool = False  # whether the results hold the band of the models' error
    changes: Mapping[str, Changes] = field(default_factory=dict)  # by the name of the future climate
    held: int = 0  # bytes of lazy weather that stay in memory

    @property
    def variables(self) -> tuple[str, ...]:
        """The weather that is read: an optional variable only if it is there and some model takes it."""
        taken = (name for program in self.plan.programs for name in weather_variables(find_model(program.model).block))
        return tuple(name for name in dict.fromkeys(taken) if name in self.weather)

    @property
    def is_lazy(self) -> bool:
        return any(self.weather[name].chunks for name in self.variables)

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a result variable."""
        return (*self.sites.inside.shape, len(self.years), len(self.plan.keys))

    @property
    def columns(self) -> tuple[str, ...]:
        """The result variables, in the order in which tiles hold them."""
        return (
            *columns_of(self.plan.programs),
            *list(MATCHED)[: len(self.plan.matches)],
            *(BAND if self.band else ()),
        )

    def season_count(self, index: TileIndex | None = None) -> int:
        """The seasons that are simulated, in one tile or in all."""
        inside, years = (
            (self.sites.inside[self.window(index)], self.spans[index[-1]]) if index else (self.sites.inside, self.years)
        )
        return int(inside.sum()) * len(years) * len(self.plan.keys)

    def with_known_zones(self) -> "Job":
        """The same job, with any zones and climates that wait on lazy weather worked out now."""
        job = replace(self, sites=self.sites.known())
        _check_sites(job.weather, job.sites, job.plan.given)
        return job if self.sites.is_known else replace(job, plan=timetable.settled(job.plan, job.sites))

    def indices(self) -> Iterator[TileIndex]:
        return itertools.product(*(range(len(chunks)) for chunks in (*self.site_chunks, self.spans)))

    def window(self, index: TileIndex) -> tuple[slice, ...]:
        """A tile's sites."""
        return tuple(
            slice(sum(sizes[:at]), sum(sizes[: at + 1])) for sizes, at in zip(self.site_chunks, index, strict=False)
        )

    def region(self, index: TileIndex) -> tuple[slice, ...]:
        """A tile's place in a result variable."""
        span = self.spans[index[-1]]
        return (*self.window(index), slice(span.start - self.years.start, span.stop - self.years.start))

    def days(self, years: range) -> slice:
        """The stretch of the weather's time axis that lies in these years."""
        new_years = (np.array([years.start, years.stop]) - 1970).astype("datetime64[Y]")
        start, stop = np.clip((new_years - first_date(self.weather)).astype(int), 0, self.weather.sizes["time"])
        return slice(int(start), int(stop))

    def tile(self, window: tuple[slice, ...], years: range) -> Tile:
        dimensions = site_dimensions(self.weather)
        labels = {name: self.weather[name].values[part] for name, part in zip(dimensions, window, strict=True)}
        sites, start = self.sites, first_date(self.weather) + np.timedelta64(self.days(years).start, "D")
        properties = (sites.latitude[window], sites.elevation[window], sites.soil[window], sites.fertility[window])
        relaxed = tuple(self.weather.attrs.get("relaxed_checks", "").split())
        source = describe_source(self.weather)
        return Tile(
            years,
            start,
            self.variables,
            self.plan.matches,
            self.band,
            source,
            relaxed,
            labels,
            *properties,
            sites.inside[window],
            {name: each[:, :, *window] for name, each in self.changes.items()},
        )


def first_date(weather: xr.Dataset) -> np.datetime64:
    return np.datetime64(weather["time"].values[0], "D")


def make_job(
    weather: xr.Dataset,
    scenarios: Any,
    years: Any = None,
    may_read: bool = False,
    gaps: bool = False,
    band: bool = False,
    futures: Sequence[Future] = (),
    room: float = 0,
) -> Job:
    """Check all that can be checked without reading lazy weather. `room` is the bytes of it that may be held."""
    weather = standardise(weather)
    check_size(weather["rain"].shape[1:], RUN_SITE_BYTES, describe_source(weather))
    scenarios, changes = with_futures(as_scenarios(scenarios), futures, weather)
    models = [about(name) for name in dict.fromkeys(scenario.model for scenario in scenarios)]
    if band and not any(model.band for model in models):
        having = listing(name for name, model in MODELS.items() if model.band)
        raise InputError(
            f"band is asked for, but only these models state their error: {having}. Use one, or remove it."
        )
    needs = (any(model.follows_climate for model in models), any(each.season for each in scenarios))
    sites = describe_sites(weather, *needs)
    held = () if sites.is_known else sites.normals[: int(room // weather["rain"].nbytes)]
    if held:  # they are read for the normals anyway, and then need not be read again
        weather = weather.assign(weather[list(held)].persist().data_vars)
        sites = describe_sites(weather, *needs)
    has_many_soils = len(sites.soil_names) > _FEW_SOILS  # each is then prepared for one zone, not for six
    if (may_read and has_many_soils) or timetable.must_know_rains(scenarios, sites):
        sites = sites.known()
    _check_sites(weather, sites, scenarios)
    plan = timetable.settled(make_plan(scenarios, sites, gaps), sites)
    chosen = _choose_years(weather, plan, sites, years)
    return Job(
        weather, sites, plan, chosen, *_cut(weather, plan, chosen), band, changes, len(held) * weather["rain"].nbytes
    )


def _check_sites(weather: xr.Dataset, sites: Sites, scenarios: list[Scenario]) -> None:
    if not sites.inside.any():
        raise InputError(
            f"{describe_source(weather)}: the mask leaves out every site. It must be 1 where a crop is simulated."
        )
    if all(zone == UNKNOWN for _, zone in sites.kinds()) and any(map(needs_zone, scenarios)):
        raise InputError(
            f"{describe_source(weather)}: no zone is given, and deriving one needs rain in all twelve months. "
            "Give each site a zone, from 1 (northern Sahel) to 6 (southern Sudan); or give the variety, and the "
            "day of sowing or emergence."
        )


def _choose_years(weather: xr.Dataset, plan: Plan, sites: Sites, years: Any) -> range:
    """The weather covers a year if it holds a day on which some season starts."""
    starts = np.concatenate([timetable.first_days(program, sites) for program in plan.programs])
    first, last = weather.indexes["time"][[0, -1]]
    covered = range(first.year + (first.day_of_year > starts.max()), last.year + (last.day_of_year >= starts.min()))
    record = f"{describe_source(weather)} runs from {first.date()} to {last.date()}"
    if not covered:
        raise InputError(f"{record}, but seasons start on day {starts.min()}. Give earlier weather, or set start_day.")
    if years is None:
        return covered

    chosen = _as_range(years)
    for year in (chosen[0], chosen[-1]):
        if year not in covered:
            raise InputError(
                f"years asks for {year}, but {record}, and seasons start on day {starts.min()}. "
                f"Choose years from {covered[0]} to {covered[-1]}, or add weather."
            )
    if weather["rain"].chunks is None:
        bounds = np.searchsorted(weather.indexes["time"].year, [*chosen, chosen.stop])
        for year, (start, stop) in zip(chosen, itertools.pairwise(bounds), strict=True):
            arrays = (weather[name].values[start:stop] for name in WEATHER_VARIABLES)
            if all(np.isnan(values[0]).all() and np.isnan(values).all() for values in arrays):
                raise InputError(
                    f"years asks for {year}, but {describe_source(weather)} has no day of it. "
                    "Add it, or choose other years."
                )
    return chosen


def _as_range(years: Any) -> range:
    if isinstance(years, range) and years.step == 1 and years:
        return years
    pair = list(years) if isinstance(years, list | tuple | np.ndarray) else [years, years]
    if not (len(pair) == 2 and all(isinstance(year, int | np.integer) for year in pair) and pair[0] <= pair[1]):
        raise InputError(f"years is {years!r}. Give the first year and the last, such as (1960, 1990).")
    return range(int(pair[0]), int(pair[1]) + 1)


def _cut(weather: xr.Dataset, plan: Plan, years: range) -> tuple[tuple[range, ...], tuple[tuple[int, ...], ...]]:
    """Tiles follow the weather's chunks, so that each chunk is read once and dropped soon after.

    A chunk a year long gives wide tiles of one year, and a time-long chunk narrow tiles of all years.
    A continuous run, or one whose fertility is found from a yield, needs all its years in one tile.
    """
    dimensions = site_dimensions(weather)
    chunks = weather["rain"].chunksizes
    site_years = max(1, min(TILE_SITE_YEARS, TILE_SEASONS // len(plan.keys)))
    sites = math.prod(weather.sizes[name] for name in dimensions)
    span = max(1, site_years // sites, round(max(chunks.get("time", [0])) / 365.25))
    if span >= len(years) or any(program.needs_all_years for program in plan.programs):
        span = len(years)
    spans = tuple(years[start : start + span] for start in range(0, len(years), span))

    room = max(1, site_years // span)
    site_chunks: list[tuple[int, ...]] = []
    for at, name in reversed(list(enumerate(dimensions))):
        across = math.prod(max(chunks.get(other, (1,))) for other in dimensions[:at])
        own = chunks.get(name, (weather.sizes[name],))
        site_chunks.insert(0, _regroup(own, min(room, max(*own, room // across))))  # so it joins only whole chunks
        room = max(1, room // max(site_chunks[0]))
    return spans, tuple(site_chunks)


def _regroup(chunks: tuple[int, ...], most: int) -> tuple[int, ...]:
    """Split chunks longer than `most` evenly, and join shorter ones, so that no piece straddles part of a chunk."""
    pieces: list[int] = []
    joinable = False
    for size in chunks:
        if joinable and pieces[-1] + size <= most:
            pieces[-1] += size
        else:
            count = math.ceil(size / most)
            length = math.ceil(size / count)
            pieces += [min(length, size - start) for start in range(0, size, length)]
            joinable = count == 1
    return tuple(pieces)
