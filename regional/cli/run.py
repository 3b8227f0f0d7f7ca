"""`regional run`: a study's results and report, on disk."""

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from grids.common.memory import collection_paused, reuse_freed_memory
from regional.cli.terminal import (
    Folder,
    LanguageCode,
    StudyName,
    WorkerCount,
    console,
)

_KEPT = "Earlier results are untouched, and the same command resumes from the finished tiles."


def run(
    study: StudyName = "six-zones",
    output: Folder = Path("results"),
    workers: WorkerCount = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this dask cluster.")] = None,
    csv: Annotated[
        bool | None, typer.Option("--csv/--no-csv", help="Write results.csv. [default: not for big grids]")
    ] = None,
    report: Annotated[bool, typer.Option(help="Write report.html.")] = True,
    language: LanguageCode = None,
) -> None:
    """Run a study and write its results and report. An interrupted run resumes."""
    reuse_freed_memory()
    sys.setswitchinterval(5e-4)  # a core that is between two kernels should not wait 5 ms for Python's lock
    with collection_paused():
        from regional.scenario.study import load_study

        loaded = load_study(study, language)

        from regional.cli.display.run import TerminalProgress
        from regional.running import scheduling
        from regional.running.run import run_study

        gc.freeze()  # all this stays to the end
    try:
        with scheduling.workers(workers, scheduler) as pool:
            run_study(loaded, output, pool, TerminalProgress(console(), loaded, pool), csv, report)
    except KeyboardInterrupt:
        typer.echo(f"Interrupted. {_KEPT}", err=True)
        raise typer.Exit(130) from None
    except (OSError, RuntimeError, MemoryError) as error:  # the NetCDF library reports a full disk as a RuntimeError
        typer.echo(
            f"Error: the run stopped: {str(error) or 'out of memory'}. Check the disk and the files. {_KEPT}",
            err=True,
        )
        raise typer.Exit(1) from None
