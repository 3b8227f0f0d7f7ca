"""`simulate` timed in another copy of the project, which waits in a process of its own for each turn."""

import contextlib
import json
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import xarray as xr

import regional

Keys = Mapping[str, Any]  # of one scenario


def seasons_per_second(weather: xr.Dataset, keys: Keys) -> float:
    scenarios, began = regional.scenarios(**keys), time.perf_counter()
    return regional.simulate(weather, scenarios)["grain_yield"].size / (time.perf_counter() - began)


@contextlib.contextmanager
def timed_in(project: Path, weather: xr.Dataset) -> Iterator[Callable[[Keys], float]]:
    """Gives that copy's `seasons_per_second`. The process inherits this one's core."""
    if not (project / "regional").is_dir():
        sys.exit(f"{project} is not a copy of the project. Make one with `git worktree add DIR COMMIT`.")
    variables = os.environ | {"PYTHONPATH": str(project.resolve())}
    command = [sys.executable, "-P", __file__]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=variables) as process:
        assert process.stdin
        assert process.stdout
        asking, answers = process.stdin, process.stdout
        pickle.dump(weather, asking)

        def rate(keys: Keys) -> float:
            asking.write(json.dumps(keys).encode() + b"\n")
            asking.flush()
            return float(answers.readline())

        yield rate


if __name__ == "__main__":
    given = pickle.load(sys.stdin.buffer).copy(deep=True)  # into memory of the kind that the other process has
    for line in sys.stdin.buffer:
        print(seasons_per_second(given, json.loads(line)), flush=True)
