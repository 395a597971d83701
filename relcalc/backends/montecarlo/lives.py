"""The time to first failure, by simulation."""

import operator
from functools import partial, reduce

import numpy as np

from relcalc.backends.montecarlo.never_failing import may_never_fail
from relcalc.backends.montecarlo.sampled import Sampled, counted_up_to
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.sampling_plan import DEFAULT_SAMPLES, sampling_plan_for
from relcalc.backends.montecarlo.tally import Bins, Tally
from relcalc.backends.protocol import Context, Sampling
from relcalc.model.node import Node
from relcalc.model.recursion import allow_deep_trees
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.times import Times

_KEPT = 2**17  # lives that are kept one by one; they choose the bins in which any more are counted
_SAMPLES_PER_SKEW = 100  # times the skewness squared: with fewer, the mean is too far from normal for its interval


def simulate(node: Node, sampling: Sampling, context: Context) -> Sampled:
    """The node's time to first failure, with its own `age` and `installed_at`."""
    allow_deep_trees()
    plan = sampling_plan_for(node, sampling, purpose=0)
    first = reduce(operator.add, plan.run(_lives, _KEPT), plan.pilot(_lives))
    with quiet():
        sample = np.sort(np.concatenate(first))
        times = np.unique(counted_up_to(Times.of(sampling.times)))
        bins = Bins(sample, times, whole=plan.done == plan.planned)
        tally = reduce(operator.add, plan.run(partial(_tally, bins)), bins.tally(sample))
    has_mass_at_infinity = tally.finite < tally.histories or may_never_fail(node, sampling.seed)
    lifetime = Sampled(bins, tally, has_mass_at_infinity=bool(has_mass_at_infinity))
    if has_mass_at_infinity is None:
        context.warn(
            f"Every history of {node.label} ended, but a rare order of failures may keep it working for ever, "
            "which would make its MTTF infinite."
        )
    if sampling.samples is None and lifetime.samples < DEFAULT_SAMPLES:
        context.warn(
            f"Only {lifetime.samples:,} histories of {node.label} were simulated, since each is costly; "
            "--samples asks for more."
        )
    if lifetime.samples < _SAMPLES_PER_SKEW * lifetime.skewness**2:
        context.warn(
            f"A few histories of {node.label} weigh heavily on its mean (skewness {lifetime.skewness:.3g}), "
            "so the mean's 95% interval may be too narrow; use more --samples, or --method exact."
        )
    return lifetime


def _lives(sampler: Sampler, node: Node, n: int) -> list[Array]:
    sampler.spend(2 * n, 20)  # for counting them
    return [sampler.lives(node, n)]


def _tally(bins: Bins, sampler: Sampler, node: Node, n: int) -> Tally:
    return bins.tally(_lives(sampler, node, n)[0])
