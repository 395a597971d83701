"""Phased missions, against the enumeration of the phase in which each item fails, and closed forms."""

import io
import itertools
import math
import random

import numpy as np
import pytest
from scipy import linalg, stats
from support import close, model, run

import relcalc
from relcalc.analyses.importance.ranking import importance
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.yaml.writer import to_yaml

LAWS = {
    "exponential: {rate: 0.1}": stats.expon(scale=10).cdf,
    "exponential: {rate: 1e-9}": stats.expon(scale=1e9).cdf,
    "weibull: {shape: 2.5, scale: 8}": stats.weibull_min(2.5, scale=8).cdf,
    "weibull: {shape: 0.5, scale: 90}": stats.weibull_min(0.5, scale=90).cdf,
    "uniform: {min: 1, max: 7}": stats.uniform(1, 6).cdf,
    "fixed: {time: 6}": lambda age: float(age >= 6),
    "probability: {failure: 0.2}": lambda age: 0.2,
}


class Mission:
    """Three phases over four shared items, with a new component in some phases."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.laws = {name: rng.choice(list(LAWS)) for name in "abcd"}
        self.durations = [rng.choice([0.5, 1, 2]) for _ in range(3)]
        self.used = set()
        texts, self.needs = zip(*(self.node(2, phase) for phase in range(3)), strict=True)
        self.speeds = [{name: rng.choice([0, 0.5, 1, 3]) for name in sorted(self.used)} for _ in range(3)]
        blocks = "".join(f"\n  {name}: {{{self.laws[name]}, shared: true}}" for name in "abcd")
        rows = zip(self.durations, self.speeds, texts, strict=True)
        phases = "".join(f"\n    - {{duration: {d}, speed: {speeds}, needs: {text}}}" for d, speeds, text in rows)
        self.text = f"blocks:{blocks}\nsystem:\n  phases:{phases}"

    def node(self, depth, phase):
        if not depth or self.rng.random() < 0.3:
            if self.rng.random() < 0.15 and phase not in self.laws:
                self.laws[phase] = self.rng.choice(list(LAWS))
                return f"{{{self.laws[phase]}}}", lambda works: works[phase]
            self.used.add(name := self.rng.choice("abcd"))
            return name, lambda works: works[name]
        texts, members = zip(*(self.node(depth - 1, phase) for _ in range(3)), strict=True)
        k = self.rng.randint(1, 3)
        return f"{{k_of_n: {{k: {k}, of: [{', '.join(texts)}]}}}}", lambda works: sum(m(works) for m in members) >= k

    def unreliability(self, spent, **laws):
        """After these times in the first phases."""
        outcomes = []  # of each item: the chance that it is first found failed at the end of each phase, or never
        for name, law in self.laws.items():
            if name in range(3):
                ages = [spent[name] if name == phase else None for phase in range(len(spent))]
            else:
                ages = itertools.accumulate(s.get(name, 1) * t for s, t in zip(self.speeds, spent, strict=False))
            cdf = laws.get(name, LAWS[law]) if isinstance(name, str) else LAWS[law]
            failed = list(itertools.accumulate((0.0 if age is None else cdf(age) for age in ages), max))
            outcomes.append([(at, b - a) for at, (a, b) in enumerate(itertools.pairwise([0, *failed, 1])) if b > a])
        return math.fsum(
            math.prod(chance for _, chance in state)
            for state in itertools.product(*outcomes)
            if not all(
                self.needs[phase]({name: at > phase for name, (at, _) in zip(self.laws, state, strict=True)})
                for phase in range(len(spent))
            )
        )


@pytest.mark.parametrize("seed", range(9))
def test_against_enumeration(seed):
    mission = Mission(seed)
    first, second, third = mission.durations
    spent = [[first / 4], [first, 0], [first, second / 2], [first, second, 0], [first, second, third / 8]]
    system = relcalc.load(io.StringIO(to_yaml(model(mission.text))))
    result = relcalc.evaluate(system, at=[*map(sum, spent), 100])
    wanted = [mission.unreliability(each) for each in (*spent, mission.durations)]
    assert [point.unreliability for point in result.at] == pytest.approx(wanted, rel=1e-11, abs=0)
    ends = [mission.unreliability(mission.durations[:count]) for count in (1, 2, 3)]
    assert [phase.unreliability for phase in result.phases] == pytest.approx(ends, rel=1e-11, abs=0)
    assert result.phases[1].risk_at_start == pytest.approx(wanted[1] - ends[0], abs=1e-13)
    step = 1e-5
    slope = (mission.unreliability([first, second / 2 + step]) - wanted[2]) / step
    assert result.at[2].density == pytest.approx(slope, rel=2e-2, abs=1e-5)

    sampled = relcalc.evaluate(system, at=list(map(sum, spent)), method="montecarlo", samples=5000)
    for found, value in zip((*sampled.at, *sampled.phases), (*wanted[:-1], *ends), strict=True):
        assert abs(found.unreliability - value) <= 2 * found.error


@pytest.mark.parametrize("seed", range(3))
def test_importance(seed):
    mission = Mission(seed)
    rows = {row.name: row for row in importance(model(mission.text), 100.0, Evaluator()).components}
    for name in mission.used:
        failed, perfect = (mission.unreliability(mission.durations, **{name: lambda _, q=q: q}) for q in (1.0, 0.0))
        assert rows[name].birnbaum == pytest.approx(failed - perfect, abs=1e-12)


def test_a_vote_among_many_identical_items_follows_their_number():
    n, needed, names = 60, [58, 60, 40, 55, 30], ", ".join(f"u{at}" for at in range(60))
    blocks = ", ".join(f"u{at}: {{weibull: {{shape: 2, scale: 30}}, shared: true}}" for at in range(n))
    phases = ", ".join(f"{{duration: 2, needs: {{k_of_n: {{k: {k}, of: [{names}]}}}}}}" for k in needed)
    result = run(f"blocks: {{{blocks}}}\nsystem: {{phases: [{phases}]}}", percentiles=[])
    working = {n: 1.0}
    for index, (k, phase) in enumerate(zip(needed, result.phases, strict=True)):
        p = math.exp((2 * index / 30) ** 2 - ((2 * index + 2) / 30) ** 2)
        steps = {left: stats.binom.pmf(range(n + 1), left, p) for left in working}
        working = {left: sum(w * steps[had][left] for had, w in working.items()) for left in range(k, n + 1)}
        assert phase.reliability == close(sum(working.values()), 1e-11)


ITEMS = "blocks:\n  a: {exponential: {rate: 1}, shared: true}\n  b: {exponential: {rate: 2}, shared: true}\n"


def test_a_shared_group_passes_its_speed_on_and_keeps_its_own_parts_and_its_draw():
    text = ITEMS + "  g: {choice: [{series: [a, {exponential: {rate: 4}}]}, b], shared: true}\n"
    text += (
        "system: {phases: [{duration: 0.1, speed: {g: 2, b: 3}, needs: g}, {duration: 0.1, needs: {series: [g, b]}}]}"
    )
    wanted = (math.exp(-5 * 0.3) + 1) / 2 * math.exp(-2 * 0.4)
    assert run(text).phases[-1].reliability == close(wanted, 1e-13)
    sampled = run(text, method="montecarlo", samples=20_000).phases[-1]
    assert abs(sampled.reliability - wanted) < 2 * sampled.error


def test_it_is_a_node_like_any_other():
    mission = "{phases: [{duration: 1, speed: 0.5, needs: a}, {duration: 1, needs: {parallel: [a, b]}}]}"
    result = run(f"{ITEMS}system: {{series: [{mission}, {{exponential: {{rate: 1}}}}]}}", percentiles=[50])
    assert result.phases[0].reliability == close(math.exp(-1.5), 1e-13)
    assert result.percentiles[0].time == close(math.log(2) / 1.5, 1e-10)
    # In the second phase, at s from its start, R = exp(-1.5 - s) (exp(-s) + exp(-1 - 2 s) - exp(-1 - 3 s)).
    terms = [(1, 2), (1 / math.e, 3), (-1 / math.e, 4)]
    rest = math.exp(-1.5) * sum(weight * (-math.expm1(-rate) / rate + math.exp(-rate)) for weight, rate in terms)
    assert result.mttf == close(-math.expm1(-1.5) / 1.5 + rest, 1e-10)


@pytest.mark.parametrize("method", ["auto", "montecarlo"])
def test_repair_within_phases_against_a_markov_chain(method):
    repaired = "exponential: {rate: 0.5}, repair: {exponential: {rate: 2}}"
    text = f"""
blocks: {{a: {{{repaired}, shared: true}}, b: {{{repaired}, shared: true}}, c: {{{repaired}}}}}
system:
  phases:
    - {{duration: 1, speed: 2, needs: {{parallel: [a, b]}}}}
    - {{duration: 0.5, speed: {{a: 0}}, needs: {{series: [a, b, {{parallel: [c, c]}}]}}}}
"""

    def pair(rate, time):
        """The chances that both work and that one does, with neither having been down at once."""
        return linalg.expm(time * np.array([[-2 * rate, 2 * rate], [2, -2 - rate]]))[0]

    wanted = [pair(1, 1).sum(), pair(1, 1)[0] * math.exp(-0.25) * pair(0.5, 0.5).sum()]
    result = run(text, method=method, samples=20_000)
    for phase, value in zip(result.phases, wanted, strict=True):
        assert abs(phase.reliability - value) < 2 * phase.error < 0.02


def test_a_mission_that_must_fail_has_a_mean():
    text = "blocks: {a: {uniform: {min: 0, max: 3}, shared: true}, b: {exponential: {rate: 0}}}\n"
    result = run(text + "system: {phases: [{duration: 1, needs: b}, {duration: 5, speed: 2, needs: a}]}")
    assert result.mttf == close(1 + 2 / 3 * 0.5, 1e-10)


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ("{phases: [{duration: 1, speed: {c: 2}, needs: a}]}", "'c', which is not a shared block"),
        ("{phases: [{name: x, duration: 1, needs: a}, {name: x, duration: 1, needs: b}]}", "two phases are called"),
        ("{phases: [{duration: 1e15, needs: a}, {duration: 1, needs: b}]}", "too short"),
        ("{phases: [{duration: 1, speed: {g: 2}, needs: {series: [g, a]}}]}", "'a' is used both inside and outside"),
        ("{series: [a, {phases: [{duration: 1, needs: a}]}]}", "'a' is used both inside and outside phases"),
        ("{phases: [{duration: 1, needs: {exponential: {rate: 1}, test: {every: 1}}}]}", "only independent repair"),
        ("{phases: [{duration: 1, needs: {standby: [a, b]}}]}", "cannot hold shared item 'a'"),
    ],
)
def test_refusals(system, words):
    with pytest.raises(relcalc.RelcalcError, match=words):
        run(f"{ITEMS}  g: {{parallel: [a, b], shared: true}}\nsystem: {system}")


def test_a_block_that_is_not_shared_is_new_in_each_phase_with_a_warning():
    result = run("blocks: {a: {weibull: {shape: 2, scale: 1}}}\nsystem: {phases: [&p {duration: 1, needs: a}, *p]}")
    assert result.phases[1].reliability == close(math.exp(-2), 1e-14)
    assert "each phase has a new a" in result.warnings[0]


@pytest.mark.parametrize(("duration", "time"), [(1e5, 1e-12), (1e300, 2.5)])
def test_the_first_moments_of_a_long_phase(duration, time):
    result = run(f"{ITEMS}system: {{phases: [{{duration: {duration}, needs: a}}]}}", at=time)
    assert result.at[0].unreliability == close(-math.expm1(-time), 1e-14)
