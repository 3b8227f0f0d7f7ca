"""Each site's season, as `regional check` shows it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from rich.console import Console

from grids.places.rainy_seasons import sowing_window
from kernels.processes.sowing import HALF_YEAR, SOWING_WINDOW
from regional.cli.display.common import empty_table
from regional.engine.job import Job
from regional.engine.plan import needs_zone
from regional.engine.timetable import days_by_site, timing_of
from regional.models import about
from regional.scenario import Scenario
from regional.scenario.days import as_date

_MOST_TABLES, _MOST_STATIONS = 4, 40
_HEADINGS = ("Soil starts", "Rains begin", "Sowing from", "Sowing until", "Fixed day", "Rains end")


def show_seasons(console: Console, job: Job) -> None:
    """A table for each different calendar among the scenarios. Many sites are summed up by three."""
    calendars: dict[bytes, tuple[str, NDArray[Any]]] = {}
    firsts: dict[Any, tuple[int, Scenario]] = {}
    for place, each in enumerate(job.plan.given):
        kind = (timing_of(job.plan, place).tobytes(), each.model, each.sow_before, each.rotation, needs_zone(each))
        firsts.setdefault(kind, (place, each))
    for place, scenario in firsts.values():
        runs = job.sites.inside & ((job.sites.zone > 0) | (not needs_zone(scenario)))
        days = _days(job, place, scenario.turns()[0])[runs]
        calendars.setdefault(days.tobytes(), (job.plan.keys[place]["name"], days))
        if len(calendars) > _MOST_TABLES:
            break
    for name, days in list(calendars.values())[:_MOST_TABLES]:
        used = np.isfinite(days).any(axis=0)
        table = empty_table(f"Season: {name}", 1, "", *np.array(_HEADINGS)[used])
        for label, row in _rows(job, days[:, used]):
            table.add_row(label, *(as_date(day) for day in row))
        console.print(table)
    if len(calendars) > _MOST_TABLES:
        console.print("Other scenarios have other days.")


def _days(job: Job, place: int, scenario: Scenario) -> NDArray[Any]:
    """(*sites, heading). NaN where one does not apply."""
    days = days_by_site(job.plan, job.sites, place)
    start, fixed = days["start_day"], np.minimum(days["sowing_day"], days["emergence_day"])
    first, last = days["sow_after"], start + SOWING_WINDOW - 1
    if about(scenario.model).follows_climate:
        first, last = sowing_window(
            days["onset"], days["end"], _dated(first, start), _dated(scenario.sow_before, start)
        )
    window = (np.where(np.isfinite(fixed), np.nan, day) for day in (np.maximum(first, start), last))
    columns = np.stack([start, days["onset"], *window, fixed, days["end"]], axis=-1)
    return np.where(np.isfinite(columns), columns, np.nan)


def _dated(day: Any, start: NDArray[Any]) -> Any:
    day = np.inf if day is None else day
    return day + 365 * (day < start - HALF_YEAR)


def _rows(job: Job, days: NDArray[Any]) -> list[tuple[str, NDArray[Any]]]:
    if "station" in job.weather.dims and len(days) == job.weather.sizes["station"] <= _MOST_STATIONS:
        return list(zip(map(str, job.weather["station"].values), days, strict=True))
    order = np.lexsort(days.T[::-1])
    chosen = order[[0, len(order) // 2, -1]] if len(order) else order
    return list(zip(("Earliest site", "Median site", "Latest site"), days[chosen], strict=False))
