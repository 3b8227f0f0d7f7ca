"""A whole run's days, site by site: what they are, and whether the scenarios fit them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grids.common.errors import InputError
from grids.places.rainy_seasons import LEAD
from grids.places.zones import UNKNOWN, ZONES
from regional.engine.calendars import Timings, rains_of, season_days
from regional.engine.climates import Climate
from regional.engine.plan import Plan, blaming
from regional.engine.programs import Program
from regional.engine.sites import Sites
from regional.models import about
from regional.models.common.management import check_dates
from regional.scenario import Scenario

Days = dict[str, NDArray[Any]]
_STARTS = ("first_day", "onset", "sow_after", "sowing_day", "emergence_day")
_EARLY, _LATE = 150, 230  # days of the year: the checks need half a year, and a crop sown later may outlast it


def timing_of(plan: Plan, scenario: int) -> Timings:
    """(soil, zone)."""
    rows = ((each, each.scenarios.searchsorted(scenario)) for each in plan.programs)
    return next(np.asarray(each.timing[row]) for each, row in rows if scenario in each.scenarios[row : row + 1])


def days_by_site(plan: Plan, sites: Sites, scenario: int) -> Days:
    """One scenario's `season_days`, in the shape of sites whose climates are known."""
    return season_days(timing_of(plan, scenario)[sites.soil, sites.zone], sites.climate)


def first_days(program: Program, sites: Sites) -> NDArray[np.int64]:
    """The days on which a program's seasons may start."""
    by_scenario = _possible_days(program, sites, exhaustive=True)[0]
    return np.unique(np.concatenate([days["first_day"] for days in by_scenario])).astype(np.int64)


def first_day_needed(plan: Plan, sites: Sites) -> int:
    """Before which no year's weather is used, if every season is likely to end in its own year. Else 0."""
    if any(program.needs_all_years for program in plan.programs):
        return 0
    days = [each for program in plan.programs for each in _possible_days(program, sites, exhaustive=True)[0]]
    starts = np.concatenate([each[name] for each in days for name in _STARTS])
    if starts[np.isfinite(starts)].max() > _LATE:
        return 0
    return int(min(_EARLY, *(each["first_day"].min() for each in days)))


def must_know_rains(scenarios: Sequence[Scenario], sites: Sites) -> bool:
    """Whether lazy weather must be read now, since some key cannot be checked without the rains."""
    is_abroad = not sites.likely["keeps_calendar"][sites.inside].all()
    dated = (each for each in scenarios if each.flowering or any(dose.day for dose in each.irrigation.doses))
    return any(each.season for each in scenarios) or any(
        not each.start_day and (is_abroad or about(each.model).follows_climate) for each in dated
    )


def settled(plan: Plan, sites: Sites) -> Plan:
    """Check each scenario's days against every start that is left to the sites. One that rains move shows as 0."""
    if any(each.season == 2 for each in plan.given) and not sites.has_two_seasons.any():
        raise InputError("season is 2, but no site's year has two rainy seasons. Remove season.")
    keys = list(plan.keys)
    for program in plan.programs:
        different, which = _possible_days(program, sites, exhaustive=False)
        starts = [np.unique(days["start_day"][days["is_sure"]]).astype(int).tolist() for days in different]
        moves = [bool(days["is_moved"].any()) for days in different]
        for place, timing, kind in zip(program.scenarios, program.timing, which, strict=True):
            if place < len(keys) and timing["is_free"].any():
                first_year = plan.given[place].turns()[0]
                with blaming(keys[place]["name"]):
                    for start in starts[kind]:
                        check_dates(first_year, start)
                keys[place] = keys[place] | {"start_day": 0} if moves[kind] else keys[place]
    return replace(plan, keys=keys)


def _possible_days(program: Program, sites: Sites, exhaustive: bool) -> tuple[list[Days], list[int]]:
    """The days at every kind of site, for each different timing; and each scenario's place among those.

    `is_sure` marks the days that do not rest on a guess at rains that are yet to be read.
    """
    zones, rains = _kinds_of_site(sites, exhaustive)
    places: dict[bytes, int] = {}
    different: list[Days] = []
    which = []
    for timing, runs in zip(program.timing, program.kind > 0, strict=True):
        by_zone: Timings = timing[runs.argmax(axis=0), np.arange(runs.shape[1])]  # no soil changes a timing
        which.append(places.setdefault(by_zone.tobytes(), len(places)))
        if len(different) < len(places):
            there = runs.any(axis=0)[zones]
            days = season_days(by_zone[zones[there]], rains[there])
            different.append(days | {"is_sure": ~days["is_moved"] | sites.is_known})
    return different, which


def _kinds_of_site(sites: Sites, exhaustive: bool) -> tuple[NDArray[Any], Climate]:
    """Zones and rains. Of weather yet to be read: every zone, with one onset or, if `exhaustive`, with any."""
    if sites.is_known:
        climate = sites.climate[sites.inside]
        rains = rains_of(climate)
        packed = np.column_stack([climate["zone"].view(np.uint8), rains.view(np.uint8).reshape(len(rains), -1)])
        first = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1]
        return climate["zone"][first], rains[first]
    keeps = np.unique(sites.likely["keeps_calendar"][sites.inside])
    onsets = LEAD + np.arange(1, 366 if exhaustive else 2)
    zones, keeps, onsets = (each.ravel() for each in np.meshgrid([UNKNOWN, *ZONES], keeps, onsets))
    rains = rains_of(np.resize(sites.likely, len(zones)))
    rains["keeps_calendar"], rains["onset"], rains["end"] = keeps, onsets, onsets
    return zones, rains
