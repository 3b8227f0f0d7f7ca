"""`regional check`: a study's size, and what running it will take."""

from grids.common.memory import collection_paused
from regional.cli.terminal import StudyName, WorkerCount, console


def check(study: StudyName = "six-zones", workers: WorkerCount = None) -> None:
    """Check a study, count its seasons, and estimate time, memory and disk."""
    with collection_paused():
        from regional.scenario.study import load_study

        loaded = load_study(study)  # a grid that is too large is refused before the rest is imported

    from regional.cli.display.run import TerminalProgress, show_estimate
    from regional.running import scheduling
    from regional.running.estimate import estimate
    from regional.running.run import prepare

    terminal = console()
    with scheduling.workers(workers, None) as pool:
        job = prepare(loaded, TerminalProgress(terminal, loaded, pool, in_detail=True))
        show_estimate(terminal, job, estimate(job, workers or scheduling.core_count()))
