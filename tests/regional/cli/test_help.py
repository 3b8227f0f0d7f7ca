"""`--help`: complete, and quick because it imports little."""

import subprocess
import sys

import pytest
from typer.testing import CliRunner

from regional.cli import app
from regional.scenario.study_file import BUILT_IN


def test_help_lists_every_built_in_study():
    shown = "".join(CliRunner().invoke(app, ["run", "--help"]).output.split())
    assert f"built-instudy:{','.join(sorted(BUILT_IN))}." in shown


def test_the_commands_are_declared_without_a_slow_import():
    program = "import sys, regional.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"dask", "matplotlib", "numba", "numpy", "pandas", "pydantic", "rich", "xarray"} & set(loaded)


@pytest.mark.parametrize(
    ("study", "words", "refusal"),
    [
        (f"[[scenarios]]\nfertiliser = {[0] * 1001}\nwarming = {[0] * 1001}", ["check"], "1,002,001 scenarios"),
        (".".join("a" * 100) + " = 1", ["run"], "more than 32 parts"),
        ("band = true", ["sensitivity", "--method", "morris", "--samples", str(2**30)], "samples is 1,073,741,824"),
    ],
    ids=["scenarios", "key", "samples"],
)
def test_too_much_is_refused_before_the_slow_imports(tmp_path, study, words, refusal):
    (tmp_path / "study.toml").write_text(study)
    program = "import atexit, sys, regional.cli; atexit.register(lambda: print(*sys.modules)); regional.cli.main()"
    done = subprocess.run(
        [sys.executable, "-c", program, *words, tmp_path / "study.toml"], capture_output=True, text=True, check=False
    )
    assert refusal in done.stderr
    assert {"dask", "matplotlib", "numba", "pydantic", "xarray"} & set(done.stdout.split()) == {"pydantic"}
