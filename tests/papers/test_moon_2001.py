"""The paper's Kronecker construction (Theorem 3), solved by SciPy, as the oracle for its three examples."""

import math
from itertools import product

import numpy as np
import pytest
from scipy.linalg import expm
from support import SPECS, close, run

import relcalc

ALPHA, BETA = np.array([0.4, 0.6]), np.array([0.2, 0.8])
LIVES = [np.array([[-0.5, onward], [0, -last]]) for onward, last in ((0.3, 0.3), (0.2, 0.4), (0.1, 0.6))]
REPAIR = np.array([[-1.2, 0.4], [0, -2.1]])


def kronecker(k, delta, zeta):
    """The start and the generator over the super-states z in which k units work; the rates are functions of z."""
    states = [z for z in product((1, 0), repeat=3) if sum(z) >= k]
    blocks = np.zeros((len(states), 8, len(states), 8))
    for (j, z), i in product(enumerate(states), range(3)):
        own = LIVES[i] - delta(z, i) * np.eye(2) if z[i] else REPAIR - zeta * sum(z) * np.eye(2)
        flipped = (*z[:i], 1 - z[i], *z[i + 1 :])
        for target, matrix in ((z, own), (flipped, np.outer(-own.sum(axis=1), BETA if z[i] else ALPHA))):
            if target in states:
                blocks[j, :, states.index(target)] += np.kron(np.kron(np.eye(2**i), matrix), np.eye(2 ** (2 - i)))
    start = np.zeros(8 * len(states))
    start[:8] = np.kron(np.kron(ALPHA, ALPHA), ALPHA)
    return start, blocks.reshape(start.size, start.size)


@pytest.mark.parametrize("delta", [0, 0.2, 0.3])
@pytest.mark.parametrize(
    ("spec", "k", "zeta"), [("parallel", 1, 0), ("2-of-3", 2, 0), ("2-of-3", 2, 0.5), ("priority-standby", 1, 0)]
)
def test_examples(spec, k, zeta, delta):
    def added(z, i):
        return delta * (i == z.index(1) if spec == "priority-standby" else z.count(0))

    start, generator = kronecker(k, added, zeta)
    parameters = {"delta": delta, **({"zeta": zeta} if zeta else {})}
    result = relcalc.evaluate(relcalc.load(SPECS / f"moon-{spec}.yaml", parameters))
    stays = np.linalg.inv(-generator)
    raw = [math.factorial(order) * (start @ np.linalg.matrix_power(stays, order)).sum() for order in (1, 2, 3, 4)]
    assert list(result.moments.raw) == close(raw, 1e-12)
    for point in result.at:
        assert point.reliability == close((start @ expm(generator * point.time)).sum(), 1e-10)


@pytest.mark.parametrize(("delta", "mean"), [(0, 3.6), (0.2, 0.4 * (1 + 0.3 / 0.5) / 0.7 + 0.6 / 0.5)])
def test_added_hazard_lowers_the_mean_whatever_property_3_says(delta, mean):
    law = {"initial": ALPHA.tolist(), "generator": LIVES[0].tolist()}
    text = f"system: {{priority_standby: {{of: [{{phase_type: {law}}}], active_rate: {delta}}}}}"
    assert run(text).mttf == close(mean, 1e-13)
