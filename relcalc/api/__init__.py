"""The Python interface, which `relcalc` exports."""

from relcalc.analyses.results import Comparison, Result
from relcalc.api.commands import compare, cut_sets, evaluate, fit, importance, optimize, uncertainty
from relcalc.api.loading import load
from relcalc.model.system import Model

__all__ = [
    "Comparison",
    "Model",
    "Result",
    "compare",
    "cut_sets",
    "evaluate",
    "fit",
    "importance",
    "load",
    "optimize",
    "uncertainty",
]
