"""What the commands share: some arguments, and where they print."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from rich.console import Console

# Listed from the folder, since `regional.scenario` is slow to import.
_STUDIES = sorted(path.stem for path in (Path(__file__).parents[1] / "scenario" / "studies").glob("*.toml"))


def _readable(study: str) -> str:
    """Before the command's slow imports."""
    from regional.scenario.study_file import read_study

    read_study(study)
    return study


StudyName = Annotated[
    str,
    typer.Argument(
        metavar="STUDY", help=f"A study file, or a built-in study: {', '.join(_STUDIES)}.", callback=_readable
    ),
]
Folder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for the results.")]
LanguageCode = Annotated[str | None, typer.Option("--language", metavar="en|fr", help="Of the report.")]
WorkerCount = Annotated[
    int | None, typer.Option("--workers", min=1, max=1024, metavar="N", help="Cores to use. [default: all]")
]
Observations = Annotated[list[str], typer.Argument(metavar="OBSERVATIONS", help="Tables as text or workbooks.")]
ScenarioNumber = Annotated[
    int | None,
    typer.Option("--scenario", min=1, metavar="N", help="Use only the study's Nth. [default: by the column scenario]"),
]
DateOrder = Annotated[str | None, typer.Option(metavar="ORDER", help="day-first or month-first, if there is a doubt.")]


def console() -> "Console":
    """Users' names are shown as they are, never read as markup."""
    from rich.console import Console

    return Console(
        markup=False, emoji=False, highlight=False, soft_wrap=True, width=None if sys.stdout.isatty() else 120
    )
