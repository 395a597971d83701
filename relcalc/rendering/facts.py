"""What a law or a group is set to, in the model file's words."""

import math
from dataclasses import fields

from relcalc.model import groups, laws
from relcalc.rendering.numbers import figure, given
from relcalc.rendering.text import counted

_FILE_KEYS = {"low": "min", "high": "max"}


def law_facts(law: laws.Law) -> list[str]:
    match law:
        case laws.Exponential(rate=rate):
            return [f"mean {figure(1 / rate)}", f"rate {figure(rate)}"] if rate else ["rate 0"]
        case laws.Probability(failure=failure, success=success):
            return [f"failure {figure(failure)}" if failure <= success else f"success {figure(success)}"]
        case laws.Lognormal(mu=mu, sigma=sigma) if abs(mu) < 700:  # mu alone says little, and may not have been written
            return [f"median {figure(math.exp(mu))}", f"mu {figure(mu)}", f"sigma {figure(sigma)}"]
        case laws.PhaseType(initial=initial):
            return [counted(len(initial), "phase")]
    values = {_FILE_KEYS.get(each.name, each.name): getattr(law, each.name) for each in fields(law)}
    return [f"{key} {figure(value)}" for key, value in values.items() if value or key != "location"]


def group_facts(body: groups.Group) -> list[str]:
    match body:
        case groups.Voting():
            options = nonzero(crews=body.crews, repair_assist=body.repair_assist, beta=body.beta)
            return [f"{body.k:,} of {body.n:,} must work", *options]
        case groups.Standby():
            return nonzero(crews=body.crews) + ([f"switch {given(body.switch)}"] if body.switch < 1 else [])
        case groups.PriorityStandby():
            return nonzero(active_rate=body.active_rate)
        case groups.Choice():
            return nonzero(odds_at=body.odds_at)
        case groups.ColdSpare():
            policy = "at_once" if body.at_once else "when_needed"
            return [f"{body.k:,} of {body.n:,} must work", f"switch_in {policy}"]
        case groups.SeriesParallel():
            return [f"order {body.order}", *(["mixed_orders"] if body.mixed_orders else [])]
        case groups.Network():
            return [f"from {body.source} to {body.target}"]


def nonzero(**values: float | None) -> list[str]:
    return [f"{key} {figure(value)}" for key, value in values.items() if value]
