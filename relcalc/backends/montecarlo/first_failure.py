"""The choice of a way to simulate the time to first failure.

Plain histories serve where they end soon. Otherwise failures are forced, and the hazard is followed until it settles.
"""

import math
from dataclasses import replace

import numpy as np

from relcalc.backends.montecarlo.events.first_failure import in_series
from relcalc.backends.montecarlo.events.gates import has_a_rare_path
from relcalc.backends.montecarlo.events.machine import machine_of
from relcalc.backends.montecarlo.extent import Extents
from relcalc.backends.montecarlo.lives import simulate
from relcalc.backends.montecarlo.rare.early_tail import WithEarlyTail
from relcalc.backends.montecarlo.rare.first_failure import hazard_curve, horizon_of
from relcalc.backends.montecarlo.rare.hazard_curve import HazardCurve
from relcalc.backends.montecarlo.rare.lasting_draws import variants
from relcalc.backends.montecarlo.rare.lost_parts import forms_of
from relcalc.backends.montecarlo.rare.slow_losses import combined
from relcalc.backends.montecarlo.rare.slow_wear import SlowWear
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.windows_from_zero import early_stretches
from relcalc.backends.montecarlo.sampling_plan import Stream
from relcalc.backends.montecarlo.source import OverBudgetError
from relcalc.backends.protocol import Context, Sampling
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.lifetimes.transforms.shifted import Shifted
from relcalc.model.body import LongRunClass
from relcalc.model.groups import Choice
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.service_level import NEEDS_MTTR, part_without_failure_rate
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times

_TRIAL = 64  # histories, which show whether plain ones end soon
_QUICK = 2500.0, 100.0  # the most work for one of them: in all, and for each component if that is more
_CHEAP = 5e7  # work for a named number of them, which no other way would undercut
_TRIAL_OVERHEAD = 1e7
_MOST_TOGETHER = 64  # components; the independent members of a larger series are simulated apart
_FORM_BUDGETS = 2.0  # the work of all the forms of a system together, in units of that of one system
_CLOSE_ENOUGH = 0.02  # relative error of F, past which failures are forced
_FEW_FAILED = 0.3, 0.01  # and only below this F: by default, and with a number of samples named


def first_failure(node: Node, sampling: Sampling, context: Context) -> Lifetime:
    """The node's simulated time to first failure, with its own `age` and `installed_at`."""
    allow_deep_trees()
    if part := part_without_failure_rate(node):
        raise UnsolvableError(
            f"{part.label} has no failure rate, so it has no life to simulate", part.place, NEEDS_MTTR
        )
    extents = Extents()
    if not node.has_repair and not any(extents[part].eventful for part in node.walk()):
        return simulate(node, sampling, context)
    return _with_events(node, sampling, context)


def _with_events(node: Node, sampling: Sampling, context: Context) -> Lifetime:
    stream = Stream(node, sampling.seed, purpose=6)
    has_rare_paths = any(isinstance(part.body, Choice) and has_a_rare_path(part.body.weights) for part in node.walk())
    if has_rare_paths and (cases := variants(node)):  # one that is never drawn might hold most of the mean
        return _mixed(cases, sampling, context)
    if _ends_soon(stream, sampling.samples):
        return _with_early_tail(node, simulate(node, sampling, context), sampling, context)
    if node.installed_at:
        times = tuple(time - node.installed_at for time in sampling.times)
        inner = _with_events(replace(node, installed_at=0.0), replace(sampling, times=times), context)
        return Shifted(inner, node.installed_at)
    members = list(in_series(stream.extents, node))
    splits = members[0].node is not node
    if not (splits and stream.extents.parts(node) > _MOST_TOGETHER) and (
        curve := _settled_curve(node, sampling, context)
    ):
        return curve
    if splits:
        lives = {member: _with_events(member, sampling, context) for member in dict(members)}
        return voting(sum(copies for _, copies in members), [(lives[member], copies) for member, copies in members])
    if cases := variants(node):
        return _mixed(cases, sampling, context)
    if curve := _with_slow_losses(node, sampling, context):
        return _with_early_tail(node, curve, sampling, context)
    try:
        return _with_early_tail(node, simulate(node, sampling, context), sampling, context)
    except UnsolvableError:
        if not stream.extents[node].eventful:
            raise
        slow = SlowWear(node, sampling)
        return (slow.applies and slow.curve(context)) or hazard_curve(node, sampling, context)


def _mixed(cases: list[tuple[float, Node]], sampling: Sampling, context: Context) -> Lifetime:
    return mixture([(chance, _with_events(case, sampling, context)) for chance, case in cases])


def _ends_soon(stream: Stream, samples: int | None) -> bool:
    if not any(stream.extents[part].eventful for part in stream.node.walk()):
        return True
    most = _TRIAL * max(_QUICK[0], _QUICK[1] * min(stream.extents.parts(stream.node), 1e4))
    most = max(most, _TRIAL * _CHEAP / max(samples or math.inf, 2000))
    sampler = stream.sampler(0, most + _TRIAL_OVERHEAD)
    try:
        with quiet():
            sampler.lives(stream.node, _TRIAL)
    except OverBudgetError:
        return False
    return sampler.bulk <= most


def _settled_curve(node: Node, sampling: Sampling, context: Context, share: float = 1.0) -> HazardCurve | None:
    """The life from a simulated hazard, or None if that hazard cannot be followed until it is constant."""
    try:
        settles, slow = horizon_of(node).is_settled, SlowWear(node, sampling, share)
    except UnsolvableError:  # it cannot be followed as a whole, but its parts may be
        return None
    if slow.applies and slow.is_rare() and (curve := slow.curve(context)):
        return curve
    return hazard_curve(node, sampling, context, share) if settles else None


def _with_slow_losses(node: Node, sampling: Sampling, context: Context) -> HazardCurve | None:
    """None unless the hazard settles in each form that the system takes as it loses parts for good."""
    if LongRunClasses(best=True)[node] == LongRunClass.UP:
        return None
    try:
        if (forms := forms_of(node)) is None:
            return None
        classes = LongRunClasses(best=False)
        failing = dict.fromkeys(form for form in forms.systems if classes[form] != LongRunClass.UP)
        share, curves = min(_FORM_BUDGETS / max(len(failing), 1), 1.0), {}
        if not all(horizon_of(form).is_settled or SlowWear(form, sampling).applies for form in failing):
            return None
        for form in failing:
            curve = _settled_curve(form, replace(sampling, times=()), context, share)
            curves[form] = curve = curve or SlowWear(form, replace(sampling, times=()), share).curve(context)
            if not (curve and curve.is_settled):
                return None
    except UnsolvableError:
        return None
    return combined(forms, [curves.get(form) for form in forms.systems], sampling.times)


def _with_early_tail(node: Node, sampled: Lifetime, sampling: Sampling, context: Context) -> Lifetime:
    times = np.unique([time for time in sampling.times if 0 < time < np.inf])
    with quiet():
        _, failure, error = sampled.error_estimate(Times.of(times))
    vague = times[(error > _CLOSE_ENOUGH * failure) & (failure < _FEW_FAILED[sampling.samples is not None])].tolist()
    try:
        if not vague or machine_of(node, unfolded=True).leaves > 16 * _MOST_TOGETHER:
            return sampled
        reached = [time for time in vague if time_scales_of(node).within_reach(time) == time]
        stretches = early_stretches(node, reached, sampling, context)
    except UnsolvableError:  # the sample's own intervals are wide there, but they hold
        return sampled
    return WithEarlyTail(sampled, stretches) if any(each.gains.any() for each in stretches) else sampled
