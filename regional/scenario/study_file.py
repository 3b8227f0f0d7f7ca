"""Find and read a study's file. This imports little, so that a study that is too large is refused at once."""

from pathlib import Path
from typing import Any

from grids.common.files import check_version, locate_file, read_toml
from grids.common.validation import as_list
from regional.scenario import check_count, count_of

FORMAT_VERSION = 1
BUILT_IN = {path.stem: path for path in sorted((Path(__file__).parent / "studies").glob("*.toml"))}


def read_study(name: str) -> tuple[Path, dict[str, Any]]:
    """The file, and its content with the keys not yet checked."""
    path = locate_file(name, BUILT_IN, "study")
    content = read_toml(path)
    check_version(content.get("format_version", FORMAT_VERSION), FORMAT_VERSION, path)
    tables = as_list(content.get("scenarios", []))
    check_count(sum(count_of(keys) for keys in tables if isinstance(keys, dict)), name)
    return path, content
