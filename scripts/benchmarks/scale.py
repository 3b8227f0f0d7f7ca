"""Time and peak memory of whole `regional run` commands, from compressed NetCDF to the report.

    cd scripts; python -m benchmarks.scale [--baseline DIR] [--folder DIR] [--cells N] [PART...]

`release` sets two small runs beside those of the copy of the project in --baseline. `cores` sets two cores beside one,
and `growth` all the cells beside a tenth, with the 12 savanna scenarios of the study `burkina`.
"""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil
from benchmark import YEARS, processor

import regional
from benchmarks.weather import resolution_for
from regional.scenario.study_file import BUILT_IN

PROJECT = Path(__file__).resolve().parents[2]
PARTS = ("release", "cores", "growth")
ONE_SCENARIO = '[[scenarios]]\nlevel = "water-limited"\n'
SAVANNA = "".join(BUILT_IN["burkina"].read_text().partition("[[scenarios]]")[1:])


class Command(NamedTuple):
    name: str
    arguments: Sequence[object]
    cores: int = 2
    project: Path = PROJECT


def measure(command: Command) -> tuple[float, float, float]:
    """Seconds by the clock and of processor time, and peak resident MB. Start-up is included."""
    with tempfile.TemporaryDirectory() as output:
        words = ["run", *command.arguments, "-o", output, "--workers", command.cores]
        began, before, peak = time.perf_counter(), os.times(), 0
        process = psutil.Popen(
            [sys.executable, "-m", "regional", *map(str, words)],
            stdout=subprocess.DEVNULL,
            cwd=command.project,
            env=os.environ | {"PYTHONPATH": str(command.project)},
        )
        if hasattr(process, "cpu_affinity"):
            process.cpu_affinity(process.cpu_affinity()[: command.cores])
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.05)
        if process.returncode:
            sys.exit(f"{command.name} failed.")
        return time.perf_counter() - began, sum(os.times()[2:4]) - sum(before[2:4]), peak / 1e6


def compare(title: str, first: Command, second: Command, repeats: int) -> None:
    """They take turns, so that drift hits both alike. Medians are shown."""
    costs = np.median([[measure(each) for each in (first, second)] for _ in range(repeats)], axis=0)
    for command, (seconds, work, peak) in zip((first, second), costs, strict=True):
        print(f"| {title} | {command.name} | {seconds:.1f} | {work:.1f} | {peak:,.0f} |")
    print(f"| {title} | ratio | {' | '.join(f'{each:.2f}' for each in costs[0] / costs[1])} |", flush=True)


def write_study(folder: Path, cells: int, scenarios: str, years: tuple[int, int] = YEARS) -> Path:
    """Exactly this many cells with no zones given, in a file a year as xarray compresses it."""
    folder = folder.resolve() / str(cells)
    if not (folder / f"{YEARS[1]}.nc").exists():
        folder.mkdir(parents=True, exist_ok=True)
        weather = regional.generate_weather(resolution_for(cells), YEARS)
        inside = weather["mask"].values
        mask = inside & (inside.cumsum().reshape(inside.shape) <= cells)
        encoding: Any = {name: {"zlib": True, "complevel": 1} for name in weather.data_vars}
        for year, days in weather.assign_coords(mask=(("lat", "lon"), mask)).groupby("time.year"):
            days.compute().to_netcdf(folder / f"{year}.nc", encoding=encoding)
    (folder / "study.toml").write_text(f'years = {list(years)}\n[weather]\nfiles = "*.nc"\n{scenarios}')
    return folder / "study.toml"


def main(folder: Path, options: argparse.Namespace) -> None:
    parts, cells = options.parts or PARTS, options.cells
    print(f"{processor()}\n\n| Run | Of | Seconds | Processor seconds | Peak, MB |\n|---|---|--:|--:|--:|")
    if "release" in parts and options.baseline:
        measure(Command("compiling", ()))
        measure(Command("compiling", (), project=options.baseline))
        for title, study in (("six-zones", "six-zones"), ("One scenario", write_study(folder, 6000, ONE_SCENARIO))):
            before = Command("baseline", [study], project=options.baseline)
            compare(title, before, Command("this copy", [study]), options.repeats)
    if {"cores", "growth"} & set(parts):
        measure(Command("compiling", [write_study(folder, 50, SAVANNA, (YEARS[0], YEARS[0])), "--no-report"]))
    if "cores" in parts:
        run = [write_study(folder, cells, SAVANNA), "--no-report"]
        compare(f"{cells:,} cells", Command("one core", run, 1), Command("two cores", run), 1)
    if "growth" in parts:
        large, small = (Command(f"{n:,} cells", [write_study(folder, n, SAVANNA)]) for n in (cells, cells // 10))
        compare("With the report", large, small, 1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default all)")
    parser.add_argument("--baseline", type=Path, help="a copy of an earlier release")
    parser.add_argument("--folder", type=Path, help="keep the weather here, for the next time")
    parser.add_argument("--cells", type=int, default=10_000, help="of the large run (default 10000)")
    parser.add_argument("--repeats", type=int, default=3, help="of the small runs (default 3)")
    chosen = parser.parse_args()
    if unknown := set(chosen.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        main(chosen.folder or Path(scratch), chosen)
