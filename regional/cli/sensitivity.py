"""`regional sensitivity`: the parameters that matter."""

from pathlib import Path
from typing import Annotated

import typer

from grids.common.errors import InputError
from regional.cli.terminal import (
    Folder,
    StudyName,
    console,
)


def sensitivity(
    study: StudyName = "six-zones",
    method: Annotated[
        str, typer.Option("--method", metavar="NAME", help="ten-percent, morris or sobol.")
    ] = "ten-percent",
    parameter: Annotated[
        list[str] | None, typer.Option(metavar="NAME[=LOW:HIGH]", help="[default: all, by 10 %]")
    ] = None,
    scenario: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="[default: the first that lacks most nutrients]")
    ] = None,
    samples: Annotated[int | None, typer.Option(metavar="N", help="[default: 20 for morris, 256 for sobol]")] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of the samples.")] = 0,
    output: Folder = Path("results"),
) -> None:
    """Find which parameters the yield depends on."""
    from regional.scenario.crossing import check_samples

    if samples and method != "ten-percent":
        check_samples(samples, len(parameter or [None]))  # with the fewest, before the slow imports

    from regional.cli.display.sensitivity import show_sensitivity
    from regional.scenario.study import load_study

    pairs = [each.partition("=") for each in parameter or ()]
    try:
        ranges = {name: tuple(map(float, bounds.split(":"))) if bounds else None for name, _, bounds in pairs}
    except ValueError:
        raise InputError("A range of --parameter is not two numbers. Write it like KDIF=0.4:0.7.") from None
    options = {"parameters": ranges or None, "method": method, "samples": samples, "seed": seed}
    show_sensitivity(load_study(study), scenario, output, console(), **options)
