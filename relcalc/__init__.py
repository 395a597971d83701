"""System reliability from a YAML model.

The names in `__all__` are the whole public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from relcalc._version import __version__
from relcalc.errors import InputError, RelcalcError, UnsolvableError

if TYPE_CHECKING:
    from relcalc.analyses.results import Comparison, Result
    from relcalc.api import compare, cut_sets, evaluate, fit, importance, load, optimize, uncertainty
    from relcalc.model.system import Model

__all__ = [
    "Comparison",
    "InputError",
    "Model",
    "RelcalcError",
    "Result",
    "UnsolvableError",
    "__version__",
    "compare",
    "cut_sets",
    "evaluate",
    "fit",
    "importance",
    "load",
    "optimize",
    "uncertainty",
]


def __getattr__(name: str) -> object:
    """NumPy is imported only when a name needs it, which keeps `relcalc --help` quick."""
    if name in __all__:
        return getattr(import_module("relcalc.api"), name)
    raise AttributeError(f"module 'relcalc' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
