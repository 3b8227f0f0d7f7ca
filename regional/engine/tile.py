"""A tile: some years of some sites under every scenario. It is the unit of work, of memory and of resuming."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grids.futures.changes import Changes
from grids.weather.checks import Days
from grids.weather.checks.yearly import examine
from kernels.loop.lockstep import MASKED, NO_WEATHER, WEATHER_VARIABLES
from regional.engine.blocks import Batch
from regional.engine.climates import Climate
from regional.engine.fertility import run_program
from regional.engine.matches import matched_yields
from regional.engine.programs import Program
from regional.models import about, find_model
from regional.models.common.interface import Source
from regional.scenario import LEVELS
from regional.variables import RESULTS

Series = Sequence[NDArray[Any]]  # a tile's weather variables, each (time, *sites)
Runner = Callable[[Program, Batch, Sequence[str]], tuple[NDArray[np.float32], NDArray[np.float32]]]


class DaysUnreadError(Exception):
    """Some season of a tile may need days that were left unread."""


@dataclass(frozen=True)
class Tile:
    """The arrays have the shape of the tile's sites."""

    years: range
    first_date: np.datetime64
    variables: tuple[str, ...]  # the names of its series
    matches: NDArray[np.int64]  # the plan's
    band: bool
    source: str
    relaxed: tuple[str, ...]  # the checks that the user has turned off
    labels: dict[str, NDArray[Any]]  # along each site dimension
    latitude: NDArray[np.float32]
    elevation: NDArray[np.float32]
    soil: NDArray[np.int64]
    fertility: NDArray[np.float32]
    inside: NDArray[np.bool_]
    changes: dict[str, Changes]  # by the name of the future climate

    def batch(self, series: Series, climate: Climate, chosen: NDArray[np.bool_]) -> Batch:
        """The chosen sites with their weather, which is checked here. It is copied only if it must be."""
        sites = np.flatnonzero(chosen)
        flat = (values.reshape(len(values), -1) for values in series)
        picked = tuple(
            (values if chosen.all() else values.take(sites, axis=1)).astype(np.float32, copy=False) for values in flat
        )
        dates = self.first_date + np.arange(len(picked[0])).astype("timedelta64[D]")
        named = dict(zip(self.variables, picked, strict=True))
        days = Days(named, dates, self.latitude[chosen], lambda found: self._name(sites[found.site]))
        doubts = examine(replace(days, usual_rain=climate["rain"][chosen]), self.relaxed, self.years)
        properties = (self.latitude[chosen], self.elevation[chosen], self.soil[chosen], self.fertility[chosen])
        changes = {name: each[:, :, chosen] for name, each in self.changes.items()}
        return Batch(named, self.first_date, self.years, *properties, climate[chosen], doubts, changes)

    def _name(self, site: int) -> str:
        index = np.unravel_index(site, self.inside.shape)
        return ", ".join(
            [self.source, *(f"{name} {at[i]}" for (name, at), i in zip(self.labels.items(), index, strict=True))]
        )


def columns_of(programs: Sequence[Program]) -> tuple[str, ...]:
    """The common results, then those that only these programs' models give."""
    own = (name for program in programs for name in find_model(program.model).results)
    return tuple(dict.fromkeys(("status", *RESULTS, *own)))


def run_tile(
    programs: Sequence[Program],
    tile: Tile,
    climate: Climate,
    series: Series,
    next_year: Series | None,
    runner: Runner = run_program,
) -> NDArray[np.float32]:
    """The results, as (column, *sites, year, scenario), and after the last column the doubts about the weather.

    `next_year` is used only by seasons that reach into it. It is None if only each year's season was read.
    """
    columns, scenario_count = columns_of(programs), sum(len(program.scenarios) for program in programs)
    cube = np.full((len(columns) + 1, *tile.inside.shape, len(tile.years), scenario_count), np.nan, np.float32)
    chosen, shown = tile.inside.copy(), tile.matches.shape[1]
    grain, emergence = (cube[columns.index(name)] for name in ("grain_yield", "emergence_day"))
    matched = np.full((len(tile.matches), *grain.shape[:-1], shown), np.nan, np.float32)

    def run(weather: Series) -> None:
        batch = tile.batch(weather, climate, chosen)
        _fill(cube[:-1], programs, batch, chosen, runner)
        cube[-1, chosen] = batch.doubts[..., None]
        if len(matched):
            matched[:, chosen] = matched_yields(programs, batch, grain[chosen], emergence[chosen], tile.matches)

    if chosen.any():
        run(series)
        lacks_match = (np.isnan(matched[:1]) & (tile.matches[:1] >= 0).any(axis=0)).any(axis=(0, -1))
        lacking = chosen[..., None] & (np.isnan(cube[0]).any(axis=-1) | lacks_match)
        if next_year is None and _have_weather(series, lacking.any(axis=-1)):
            raise DaysUnreadError
        chosen &= lacking[..., -1]
    if chosen.any() and next_year:
        run([np.concatenate([now, later[:366]]) for now, later in zip(series, next_year, strict=True)])
    cube[0] = np.where(tile.inside[..., None, None], np.nan_to_num(cube[0], nan=NO_WEATHER), MASKED)
    more = [matched] if len(matched) else []
    more += [_bands(grain, programs)[..., :shown]] if tile.band else []
    return np.concatenate([cube[:-1, ..., :shown], *more, cube[-1:, ..., :shown]]) if more else cube


def _have_weather(series: Series, sites: NDArray[np.bool_]) -> bool:
    """Whether any of these sites has every variable on some day, as a cell at sea has not."""
    known = [np.isfinite(values[:, sites]) for values in series[: len(WEATHER_VARIABLES)]]
    return bool(np.logical_and.reduce(known).any())


def _bands(grain: NDArray[np.float32], programs: Sequence[Program]) -> NDArray[np.float32]:
    """(low or high, ..., scenario). NaN for a model that states no error."""
    bands = np.full((2, *grain.shape), np.nan, np.float32)
    for program in programs:
        if band := about(program.model).band:
            bands[..., program.scenarios] = band(grain[..., program.scenarios])
    return bands


def _fill(
    cube: NDArray[np.float32], programs: Sequence[Program], batch: Batch, chosen: NDArray[np.bool_], runner: Runner
) -> None:
    columns = columns_of(programs)
    flat = cube.reshape(len(columns), -1, *cube.shape[-2:])
    sites = slice(None) if chosen.all() else np.flatnonzero(chosen)
    for program in programs:
        sources = find_model(program.model).results
        names = [name for name in columns if name in sources]
        results, _ = runner(program, batch, [sources[name].path for name in names])
        results *= factors(program, [sources[name] for name in names])
        years = np.arange(len(batch.years))
        place = sites if len(programs) == 1 else np.ix_(np.flatnonzero(chosen), years, program.scenarios)
        for at, name in enumerate(names):
            flat[columns.index(name)][place] = results[..., at]


def factors(program: Program, sources: Sequence[Source]) -> NDArray[np.float32]:
    """(scenario, source): the scale to the variable's unit, or NaN at a level that does not compute it."""
    lowest = np.array([LEVELS.index(source.level) for source in sources])
    scale = [source.scale for source in sources]
    return np.where(program.levels[:, None] >= lowest, scale, np.nan).astype(np.float32)
