"""The bundled models and their data, by topic."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_SUFFIXES = (".yaml", ".dft", ".xml", ".csv")
_TITLE = re.compile(r"^name:\s*(.*)", re.MULTILINE)
_FIRST_COMMENT = re.compile(r"(?:#|//|<!--)\s*(.*?)\s*(?:-->|$)", re.MULTILINE)

# The models under each heading of the list, the simplest first. A data file follows the model that reads it.
TOPICS = {
    "Redundancy and spares": (
        "transponder",
        "transponder-pair",
        "transponder-tmr",
        "transponder-standby",
        "cold-spares",
    ),
    "Shared items, networks and common cause": ("shared-supply", "bridge-network", "common-cause"),
    "Repair and availability": ("pump-station", "standby-generator", "two-regions"),
    "Data storage": ("raid6", "raid6-wear-out", "raid6-read-errors", "erasure-code"),
    "Proof tests and phased missions": ("safety-loop", "satellite-mission"),
    "Fault trees": ("fire-water.xml", "feedwater.dft"),
    "Field data and uncertainty": ("cooling-unit", "cooling-fans.csv", "cooling-board.csv"),
    "Optimisation": ("redundancy-allocation", "replacement-age"),
    "Load sharing": ("moon-parallel", "moon-2-of-3", "moon-priority-standby"),
    "Choice of path, and lives known by their moments": ("data-centre-power", "series-of-64"),
    "Very large systems": ("radner-fixed-sizes", "radner-poisson", "radner-two-limits", "radner-geometric"),
}


def bundled() -> dict[str, Path]:
    """A wheel holds the specs inside the package, and a checkout beside it."""
    folder = _PACKAGE / "specs" if (_PACKAGE / "specs").is_dir() else _PACKAGE.parent / "specs"
    paths = [path for suffix in _SUFFIXES for path in folder.rglob(f"*{suffix}")]
    return dict(sorted((path.stem if path.suffix == ".yaml" else path.name, path) for path in paths))


def title(path: Path) -> str:
    import yaml

    text = path.read_text("utf-8")
    if path.suffix == ".yaml" and (match := _TITLE.search(text)):
        return str(yaml.load(match[1], yaml.BaseLoader))
    return match[1] if (match := _FIRST_COMMENT.search(text)) else ""


def data_files(model: Path) -> list[Path]:
    text = model.read_text("utf-8")
    return [path for path in bundled().values() if path.suffix == ".csv" and path != model and path.name in text]
