"""Compute the tiles that are not yet on disk, then write the results."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from dask.array import Array
from dask.task_spec import Task, TaskRef
from dask.tokenize import tokenize
from numpy.typing import NDArray

from grids.common.errors import InputError
from grids.common.files import replacing
from grids.common.memory import collection_paused, memory_allowed, return_freed_memory
from regional.engine.dataset import RESULTS_TITLE, column_attributes, frame
from regional.engine.graph import lazy_cube
from regional.engine.job import Job, TileIndex, make_job
from regional.engine.notices import Tally
from regional.engine.timetable import first_day_needed
from regional.models import find_model
from regional.report.files import remove_report
from regional.report.options import check_options
from regional.running import impacts
from regional.running.joining import Joiner, Summary, join
from regional.running.parts import Parts, locked
from regional.running.progress import Progress, Step
from regional.running.scheduling import Workers, needed_tasks
from regional.running.table import write_table
from regional.scenario.study import Study
from regional.version import OtherBuildError

MOST_GRID_ROWS = 100_000  # a grid with more seasons gets results.csv only on request
_MOST_HELD = 500e6  # bytes of weather, and never over a quarter of the memory


def prepare(study: Study, progress: Progress, is_local: bool = True) -> Job:
    """Check a study, and find its sites' zones."""
    try:
        with progress.step(Step.CHECKING):
            job = make_job(
                study.weather,
                study.scenarios,
                study.years,
                may_read=True,
                gaps=study.gaps,
                band=study.band,
                futures=study.futures,
                room=min(_MOST_HELD, memory_allowed() / 4) * is_local,
            ).with_known_zones()
        check_options(frame(job, RESULTS_TITLE), study.report)
    except InputError as error:
        raise InputError(f"{study.name}: {error}") from None
    progress.planned(job)
    return job


def wants_table(job: Job) -> bool:
    """Whether `results.csv` is written unless the user says otherwise."""
    return "station" in job.weather.dims or job.season_count() <= MOST_GRID_ROWS


def run_study(
    study: Study, output: Path, workers: Workers, progress: Progress, table: bool | None = None, report: bool = True
) -> None:
    """Earlier results in `output` stay as they are until the new ones are whole."""
    job = prepare(study, progress, workers.is_local)
    progress.stop_if_cancelled()
    with locked(output):
        table = wants_table(job) if table is None else table
        summary = _store(study, job, output, workers, progress, table)
        remove_report(output)  # it describes the results that were just replaced
        for name in impacts.FILES:
            (output / name).unlink(missing_ok=True)  # and so do these
        progress.stored(job, summary, [output / name for name in ("results.nc", "results.csv")[: 1 + table]])
        if study.futures:
            progress.compared(impacts.write_impacts(output, study.report), [output / name for name in impacts.FILES])
        if report:
            with progress.step(Step.REPORTING), collection_paused():
                from regional.report.page import open_results, write_report

                with open_results(output) as stored:
                    page = write_report(stored, output, study.report)
            progress.reported(page)


def _store(study: Study, job: Job, output: Path, workers: Workers, progress: Progress, table: bool) -> Summary:
    """Write `results.nc` and perhaps `results.csv`, going on from any tiles that the same run left."""
    cube = lazy_cube(job, first_day_needed(job.plan, job.sites))
    parts = Parts.of(output, tokenize(cube.name, study.checksums))
    parts.folder.mkdir(parents=True, exist_ok=True)
    parts.remove_scraps()
    tiles = list(job.indices())
    missing = [index for index in tiles if not parts.has(index)]
    if len(missing) < len(tiles):
        progress.resuming(len(tiles) - len(missing), len(tiles))
    elif parts.others_exist():
        progress.starting_afresh()
    try:
        if workers.is_local:
            with collection_paused():
                for program in job.plan.programs:
                    find_model(program.model).run.load()
        with contextlib.ExitStack() as stack:
            results = stack.enter_context(replacing(output.resolve() / "results.nc", parts.folder))
            summary = _compute_and_join(study, job, cube, parts, missing, workers, output, results, progress)
            return_freed_memory()
            study.check_unchanged()
            if table:
                with progress.step(Step.TABULATING):
                    rows = stack.enter_context(replacing(output.resolve() / "results.csv", parts.folder))
                    workers.call(write_table, results, rows)
            progress.stop_if_cancelled()
        if not table:
            (output / "results.csv").unlink(missing_ok=True)  # it would describe the results that were just replaced
        parts.remove_all()
    finally:
        parts.remove_if_empty()
    return summary


def _compute(
    cube: Array, parts: Parts, tiles: list[TileIndex], workers: Workers, done: Callable[[TileIndex], None]
) -> list[TileIndex]:
    """Gives the tiles that need days which this cube does not read."""
    left: list[TileIndex] = []
    graph, name = dict(cube.dask), f"save-{tokenize(cube.name, parts)}"
    saves = {(name, *index): index for index in tiles}
    for key, index in saves.items():
        graph[key] = Task(key, _save, parts, index, TaskRef((cube.name, 0, *index, 0)))

    def finished(key: Any, is_saved: bool) -> None:
        (done if is_saved else left.append)(saves.pop(key))

    try:
        if saves:
            workers.compute(needed_tasks(graph, list(saves)), list(saves), finished)
    except OtherBuildError:
        for index in saves.values():  # that worker may have read their weather
            parts.path(index).unlink(missing_ok=True)
        raise
    return left


def _save(parts: Parts, index: TileIndex, tile: NDArray[np.float32] | None) -> bool:
    if tile is not None:
        parts.save(index, tile)
    return tile is not None


def _compute_and_join(
    study: Study,
    job: Job,
    cube: Array,
    parts: Parts,
    missing: list[TileIndex],
    workers: Workers,
    output: Path,
    path: Path,
    progress: Progress,
) -> Summary:
    """Local tiles are joined as they finish, so that no core waits. A cluster's are joined by one of its workers."""
    labels = frame(job, RESULTS_TITLE).assign_attrs(
        study_name=study.name, study_file=study.content, report_options=study.report.as_stored(output / "results.nc")
    )
    layout = (labels, column_attributes(job), {index: job.region(index) for index in job.indices()}, Tally(job), path)
    with progress.simulating(job.season_count(), sum(map(job.season_count, missing))) as advance:

        def count(index: TileIndex) -> None:
            advance(job.season_count(index))
            progress.stop_if_cancelled()

        def compute(done: Callable[[TileIndex], None]) -> None:
            if left := _compute(cube, parts, missing, workers, done):
                _compute(lazy_cube(job), parts, left, workers, done)

        if workers.is_local:
            with contextlib.closing(Joiner(*layout)) as joiner:

                def take(index: TileIndex) -> None:
                    joiner.add(index, parts.load(index))
                    count(index)

                for index in sorted(set(job.indices()) - set(missing)):
                    joiner.add(index, parts.load(index))
                compute(take)
                return joiner.finish()
        compute(count)
    with progress.step(Step.JOINING):
        summary: Summary = workers.call(join, *layout, parts)
    return summary
