"""Seasons per second through `simulate`, on one core, beside the 1995 FORTRAN in the same run.

    python scripts/benchmark.py                 CP-BKF3's three production levels and savanna, then every model
    python scripts/benchmark.py --peers         also aquagrid, torchcrop and PCSE, installed in .venv-peers
    python scripts/benchmark.py --baseline DIR  also CP-BKF3 in another copy of the project

Weather is in memory and compilation is excluded. Every season has a site and a year of its own.
"""

import argparse
import os
import platform
import statistics
from pathlib import Path

import numpy as np
import xarray as xr
from benchmarks.baseline import Keys, seasons_per_second, timed_in
from benchmarks.weather import stations_across_the_country
from evidence import reference

import regional
from regional.models import MODELS

YEARS = (1960, 1990)
LEVELS: dict[str, Keys] = {
    "potential": {"level": "potential", "emergence": 186},
    "water-limited": {"level": "water-limited"},
    "nitrogen-limited": {"level": "nitrogen-limited", "fertiliser": 15},
}
SAVANNA = {"model": "savanna", "level": "nutrient-limited", "soil": "saria", "fertiliser": 15}
REFERENCE_SITES, REFERENCE_SEASONS = 10, 620  # the FORTRAN runs one site at a time, cycling over its years


def processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    return next((line.split(": ")[1] for line in lines if line.startswith("model name")), platform.processor())


def reference_rate(sites: list[tuple[xr.Dataset, Path]], keys: Keys) -> float:
    """The fastest build, by its own clock, which leaves out start-up, input and output."""
    (scenario,) = regional.scenarios(**keys)
    runs = [reference.run(*site, scenario, YEARS, binary="sp_O3", bench=REFERENCE_SEASONS)["bench"] for site in sites]
    return float(statistics.harmonic_mean([run["seasons_per_s"] for run in runs]))


def compare_models(weather: xr.Dataset, repeats: int) -> dict[str, float]:
    """Each model's most tropical crop, on the rains and on one soil. They take turns, so that drift hits all alike."""
    crops = {name: "sorghum" if "sorghum" in about.crops else about.crops[-1] for name, about in MODELS.items()}
    keys = {"level": "water-limited", "emergence": "rain", "soil": "saria"}
    cases = [keys | {"model": name, "crop": crop} for name, crop in crops.items()]
    for case in cases:
        seasons_per_second(weather.isel(station=[0]), case)
    rates = np.array([[seasons_per_second(weather, case) for case in cases] for _ in range(repeats)])
    ratios = np.median(rates / rates[:, [list(crops).index("cpbkf3")]], axis=0)
    print("\n| Model | Crop | Water-limited seasons/s | Over `cpbkf3` |\n|---|---|--:|--:|")
    for (name, crop), rate, ratio in zip(crops.items(), np.median(rates, axis=0), ratios, strict=True):
        print(f"| `{name}` | {crop} | {rate:,.0f} | {ratio:.2f} |")
    return dict(zip(crops, ratios.tolist(), strict=True))


def compare_with_baseline(weather: xr.Dataset, project: Path, repeats: int) -> None:
    print("\n| Level | This copy, seasons/s | Baseline, seasons/s | Ratio |\n|---|--:|--:|--:|")
    with timed_in(project, weather) as theirs:
        for level, keys in LEVELS.items():
            theirs(keys)
            pairs = np.array([(seasons_per_second(weather, keys), theirs(keys)) for _ in range(repeats)])
            ours, other = np.median(pairs, axis=0)
            print(f"| {level} | {ours:,.0f} | {other:,.0f} | {np.median(pairs[:, 0] / pairs[:, 1]):.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sites", type=int, default=1000, help="each has 31 seasons (default 1000)")
    parser.add_argument("--repeats", type=int, default=5, help="the median is reported (default 5)")
    parser.add_argument("--peers", action="store_true")
    parser.add_argument("--baseline", type=Path, metavar="DIR")
    options = parser.parse_args()

    weather = stations_across_the_country(options.sites)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for keys in (LEVELS["potential"], SAVANNA):
        seasons_per_second(weather.isel(station=[0]), keys)
    sample = [
        weather.isel(station=(2 * n + 1) * options.sites // (2 * REFERENCE_SITES)) for n in range(REFERENCE_SITES)
    ]
    sites = [(station, reference.write_station(station)) for station in sample] if reference.is_available() else []
    if not sites:
        print(f"No ratios: they need gfortran and the 1995 program in {reference.FOLDER}.")

    print(f"Sorghum on Saria, {31 * options.sites:,} seasons, one core of {processor()}\n")
    print("| Level | regional-crops, seasons/s | 1995 FORTRAN (sp_O3), seasons/s | Ratio |\n|---|--:|--:|--:|")
    rates = {}
    cases = {level: (keys, keys) for level, keys in LEVELS.items()}
    cases["`savanna`, beside nitrogen-limited"] = (SAVANNA, LEVELS["nitrogen-limited"])
    for level, (keys, published) in cases.items():
        pairs = [
            (seasons_per_second(weather, keys), reference_rate(sites, published) if sites else 0)
            for _ in range(options.repeats)
        ]
        rates[level], theirs = map(statistics.median, zip(*pairs, strict=True))
        compared = f"{theirs:,.0f} | {rates[level] / theirs:.1f}" if sites else "- | -"
        print(f"| {level} | {rates[level]:,.0f} | {compared} |", flush=True)
    if options.baseline:
        compare_with_baseline(weather, options.baseline, options.repeats)
    ratios = compare_models(weather, options.repeats)
    if options.peers:
        from benchmarks.peers.compare import compare_with_peers

        compare_with_peers(weather, {name: rates["water-limited"] * ratios[name] for name in ("cpbkf3", "savanna")})


if __name__ == "__main__":
    main()
