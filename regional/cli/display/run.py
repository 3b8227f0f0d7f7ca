"""What a run shows in the terminal, before, while and after it runs."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import xarray as xr
from rich import box
from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.progress import Progress as Bar
from rich.table import Table

from grids.common.errors import listing
from grids.places.zones import ZONES
from grids.weather.form import describe_source
from regional.analysis.impacts import todays
from regional.cli.display.common import print_notes, shown, weather_notes
from regional.cli.display.impacts import show_impacts
from regional.cli.display.seasons import show_seasons
from regional.engine.dataset import generated_notice
from regional.engine.job import Job
from regional.engine.notices import idle_notices
from regional.engine.plan import Plan
from regional.engine.season_notes import season_notes
from regional.models import about
from regional.models.common.caveats import doubts
from regional.models.common.parameters import look_up
from regional.running.estimate import Estimate
from regional.running.joining import Summary
from regional.running.progress import Progress, Step
from regional.running.scheduling import Workers
from regional.scenario.study import Study

_MOST_ROWS = 40
_LOG_INTERVAL = 5  # s
_DOING = {
    Step.CHECKING: "Checking the study, and finding the zones",
    Step.JOINING: "Writing the results",
    Step.TABULATING: "Writing the table",
    Step.REPORTING: "Writing the report",
}


class TerminalProgress(Progress):
    """A run as a terminal or a log file shows it."""

    def __init__(self, console: Console, study: Study, workers: Workers, in_detail: bool = False) -> None:
        super().__init__()
        self.console, self.study, self.workers, self.in_detail = console, study, workers, in_detail

    @contextlib.contextmanager
    def step(self, step: Step) -> Iterator[None]:
        with self.console.status(_DOING[step]):
            yield

    def planned(self, job: Job) -> None:
        _introduce(self.console, self.study, job, self.workers.describe(), self.in_detail)

    def resuming(self, finished: int, tiles: int) -> None:
        self.console.print(f"Resuming: {finished} of {tiles} tiles were finished before.")

    def starting_afresh(self) -> None:
        self.console.print(
            "The inputs have changed since the unfinished run in this folder, so this run starts afresh."
        )

    @contextlib.contextmanager
    def simulating(self, total: int, to_do: int) -> Iterator[Callable[[int], None]]:
        """A bar with the time left or, in a log file, a line every few seconds."""
        console = self.console
        columns = (
            TextColumn("Simulating"),
            BarColumn(),
            TaskProgressColumn(),
            TimeRemainingColumn(),
            TextColumn("left"),
        )
        began = reported = time.monotonic()
        done, first = 0, (began, 0)  # the pace is counted from the first finished tile, before which much is prepared
        with Bar(*columns, console=console, disable=not console.is_terminal, speed_estimate_period=120) as bar:
            task = bar.add_task("", total=total, completed=total - to_do)

            def advance(seasons: int) -> None:
                nonlocal done, first, reported
                done, now = done + seasons, time.monotonic()
                bar.advance(task, seasons)
                if not first[1]:
                    first, reported = (now, done), now
                if not console.is_terminal and first[1] < done < to_do and now - reported >= _LOG_INTERVAL:
                    left = _duration((now - first[0]) * (to_do - done) / (done - first[1]))
                    console.print(f"Simulating: {1 - (to_do - done) / total:.0%}, about {left} left")
                    reported = now

            yield advance
        console.print(f"Simulated 100% of {_count(total, 'season')} in {time.monotonic() - began:.1f} s")

    def stored(self, job: Job, summary: Summary, files: Sequence[Path]) -> None:
        _conclude(self.console, job, summary, files)

    def compared(self, impacts: xr.Dataset, files: Sequence[Path]) -> None:
        self.console.print()
        show_impacts(self.console, impacts)
        self.console.print(f"Wrote {' and '.join(map(str, files))}")

    def reported(self, page: Path) -> None:
        self.console.print(f"Wrote {page}")


def _size(count: float) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{math.ceil(count / 1e6)} MB"


def _duration(seconds: float) -> str:
    """A time in the unit that suits it."""
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _soil_profiles(console: Console, plan: Plan) -> None:
    """Each soil as the model will get it."""
    headings = ("Depth, cm", "Texture", "Water: pF 0", "pF 2.5", "pF 4.2", "Density", "C, %", "N, %")
    for soil in plan.soils[: 2 if plan.soil_count > len(plan.soils) else None]:
        console.print(f"Soil {soil.source}: {soil.position}, slope {soil.slope:g} %")
        table = Table(*headings, box=None)
        for top, each in zip((0, *(horizon.bottom for horizon in soil.horizons)), soil.horizons, strict=False):
            water = (f"{look_up(each.retention, pf):.3f}" for pf in (0, 2.5, 4.2))
            makeup = (f"{each.bulk_density:.2f}", f"{each.organic_carbon:.2f}", f"{each.organic_nitrogen:.3f}")
            table.add_row(f"{top:g}-{each.bottom:g}", each.texture, *water, *makeup)
        console.print(table)
        print_notes(console, soil.notes)
    if plan.soil_count > len(plan.soils):
        console.print(f"There are {plan.soil_count - 2:,} more soils.")


def _introduce(console: Console, study: Study, job: Job, where: str, in_detail: bool) -> None:
    """Say what is about to run."""
    sites = _count(int(job.sites.inside.sum()), "station" if "station" in job.weather.dims else "cell")
    years = f"{_count(len(job.years), 'year')} ({job.years[0]}-{job.years[-1]})"
    scenarios = _count(len(job.plan.keys), "scenario")
    console.print(f"{study.name}: {sites} × {years} × {scenarios} = {_count(job.season_count(), 'season')}, on {where}")
    console.print(f"Weather: {describe_source(job.weather)}")
    weather_notes(console, job.weather, in_detail)
    for future in study.futures:
        console.print(f"Future: {future.describe(job.sites.inside)}")
    if in_detail:
        _soil_profiles(console, job.plan)
    elif job.plan.soil_notes:
        console.print("Soils: partly estimated. `regional check` shows them.")
        print_notes(console, [note for note in job.plan.soil_notes if ": Warning: " in note][:5])
    if derived := int((job.sites.inside & ~job.sites.zone_is_given).sum()):
        console.print(f"Zones: derived from the rain at {_count(derived, 'site')}")
    for notice in idle_notices(job.plan.given):
        console.print(f"Warning: {notice}.", style="yellow")
    if in_detail:
        show_seasons(console, job)
    if notes := season_notes(job):
        console.print("Seasons:" if in_detail else "Seasons: `regional check` shows their days.")
        print_notes(console, notes)


def show_estimate(console: Console, job: Job, needs: Estimate) -> None:
    """What running the study will take."""
    console.print(f"Time: about {_duration(needs.seconds)}, scaled up from one of {needs.tiles:,} tiles")
    console.print(f"Memory: about {_size(needs.memory)}")
    console.print(
        f"Disk: about {_size(needs.results + needs.table)} of results, and {_size(needs.results)} more while it runs"
    )
    rest = " The rest of the weather's values are checked as they are read." * (job.is_lazy and needs.tiles > 1)
    console.print(f"The study can run.{rest}")


def _conclude(console: Console, job: Job, summary: Summary, written: Sequence[Path]) -> None:
    """Mean yields by zone, and where the results are."""
    zones = [zone for zone in ZONES if (job.sites.zone == zone).any()]
    table = Table(
        "Scenario", title="Mean grain yield by zone, kg/ha", box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True
    )
    for zone in zones:
        table.add_column(f"Zone {zone}", justify="right", min_width=6, no_wrap=True)
    means = todays(summary.mean_yield.to_dataset(name="mean"))["mean"].sel(zone=zones).T
    for label, row in zip(means["scenario"].values[:_MOST_ROWS], means.values, strict=False):
        table.add_row(label, *map(shown, row))
    console.print()
    console.print(table)
    if len(means) > _MOST_ROWS:
        console.print(f"The results hold {len(means) - _MOST_ROWS:,} more scenarios.")
    for zone in zones:
        stations = job.weather["station"].values[job.sites.zone == zone] if "station" in job.weather.dims else []
        is_analogue = job.sites.climate["is_abroad"][job.sites.zone == zone].any()
        name = f"as much rain as Burkina Faso's {ZONES[zone]}" if is_analogue else ZONES[zone]
        console.print(f"Zone {zone}: {name}" + (f" ({listing(stations, 3)})" if len(stations) else ""))
    console.print()

    for notice in summary.notices:
        console.print(f"Warning: {notice}", style="yellow")
    for note in filter(None, (about(program.model).extension for program in job.plan.programs)):
        console.print(note)
    for doubt, _ in doubts(job.plan.keys):
        console.print(doubt.terminal)
    if job.weather.attrs.get("weather_generated"):
        console.print(generated_notice(job.weather.attrs), style="bold")
    console.print(
        f"Wrote {' and '.join(map(str, written))}" + ("" if len(written) > 1 else " (--csv adds results.csv)")
    )
