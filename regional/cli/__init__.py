"""The `regional` command, a file a command. Each imports what it needs only when called, so `--help` is quick."""

import gc
import os
import sys
import warnings
from typing import Annotated

import typer

from grids.common.errors import InputError, InputWarning
from regional.cli import calibrate, check, evaluate, forecast, init, parameters, report, run, sensitivity, weather
from regional.cli.app import open_app
from regional.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for _command in (
    run.run,
    check.check,
    init.init,
    report.report,
    forecast.forecast,
    sensitivity.sensitivity,
    evaluate.evaluate,
    calibrate.calibrate,
    parameters.parameters,
):
    app.command()(_command)
app.command("app")(open_app)
app.add_typer(weather.app, name="weather", help="Convert, download or generate weather.")


@app.callback(invoke_without_command=True)
def _top(version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False) -> None:
    """Simulate crop yields over stations or grids, years and scenarios."""
    if version:
        typer.echo(f"regional-crops {__version__}")
        raise typer.Exit


def _arguments() -> list[str]:
    """Left to itself on Windows, typer would expand even a quoted pattern, and give `--maps` only its first file."""
    return [os.path.expandvars(os.path.expanduser(each)) if os.name == "nt" else each for each in sys.argv[1:]]


def main() -> None:
    """Bad input exits with status 2 and a message."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # dask owns the threads
    if not any(word.startswith("--scheduler") for word in sys.argv):
        sys.modules.setdefault("distributed", None)  # type: ignore[arg-type]  # dask would import it to find no cluster
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # an old code page must not turn a name into a crash
    usual = warnings.formatwarning
    warnings.formatwarning = lambda text, kind, *where, **more: (
        f"Warning: {text}\n" if kind is InputWarning else usual(text, kind, *where, **more)
    )
    try:
        app(_arguments(), prog_name="regional")
    except (InputError, OSError) as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        gc.freeze()  # so that Python does not search every object on its way out
