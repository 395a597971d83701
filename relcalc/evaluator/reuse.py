"""The evaluator that a worker keeps from one task to the next."""

import threading

from relcalc.backends.protocol import Sampling
from relcalc.evaluator.walk import Evaluator


class KeptEvaluator(threading.local):
    """One evaluator for each thread, so that a subtree which the next model leaves alone is not solved again."""

    _evaluator: Evaluator | None = None
    _settings: tuple[str, Sampling] | None = None

    def get(self, method: str, sampling: Sampling) -> Evaluator:
        if self._evaluator is None or self._settings != (method, sampling):
            self._settings, self._evaluator = (method, sampling), Evaluator(method, sampling)
        return self._evaluator
