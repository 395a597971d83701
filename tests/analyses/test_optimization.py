"""`optimize`, against full sweeps, closed forms and a published optimum."""

import json
import math
import random
from itertools import product

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import integrate, optimize
from support import SPECS, close

import relcalc
from relcalc.analyses.optimization import trials
from relcalc.analyses.optimization.knapsack import choose
from relcalc.cli.program import program

PAIR = {
    "parameters": {"n": 1, "k": 1},
    "system": {"k_of_n": {"k": "$k", "n": "$n", "of": {"exponential": {"rate": 1}}}},
}


def run(*args, model):
    return CliRunner().invoke(program, [*args, "-"], input=json.dumps(model), catch_exceptions=False)


def random_problem(seed):
    """Three groups in series, with what can tie them together: a shared block, a parameter, a product in the cost."""
    draw = random.Random(seed)

    def group(count):
        rate = draw.choice([0.3, 0.1, 1e-3])
        life = draw.choice([{"exponential": {"rate": rate}}, {"weibull": {"shape": 2, "scale": rate**-0.5}}])
        return draw.choice([
            {"parallel": [{**life, "count": count}, "supply"]},
            {"parallel": [{**life, "count": count}]},
            {"k_of_n": {"k": 2, "n": f"{count} + 1", "of": life}},
            {"standby": {"n": count, "of": {"exponential": {"rate": rate}}}},
            {**life, "count": f"3 - {count}"},
        ])  # fmt: skip

    a, b, c = (draw.randint(1, 9) / 10 for _ in range(3))
    cost = f"{a} * $x + {b} * $y{draw.choice(['', '', '^2', ' * $z'])} + {c} * $z"
    price, risk = round(draw.uniform(0.5, 3), 1), 10 ** draw.uniform(-3, -0.2)
    sense, objective, *required = draw.choice([
        ("maximize", "reliability(1)", f"$cost {draw.choice(['<', '<='])} {price}"),
        ("minimize", "2 * unreliability(1) + 1", f"$cost <= {price}", "$x + $z >= 3"),
        ("minimize", "$cost", f"reliability(1) >= {1 - risk}"),
        ("minimize", "$cost", f"{risk} > F(1)", f"hazard(2) < {10 * risk}"),
        ("minimize", "$cost + 20 * hazard(1)", f"$y <= {price}"),
        ("maximize", "hazard(1) - $cost", f"reliability(1) <= {1 - risk}"),
    ])  # fmt: skip
    return {
        "parameters": {"x": 1, "y": 1, "z": 1, "cost": cost},
        "blocks": {"supply": {"exponential": {"rate": 0.5}, "shared": True}},
        "system": {"series": [group("$x"), {"series": [group("$y"), group(draw.choice(["$z", "$z", "$x"]))]}]},
        "require": required,
        "design": {sense: objective, "vary": dict.fromkeys("xyz", "0:3")},
    }


def swept(model):
    """The best objective of a full sweep, or None if no design passes."""
    (sense, objective), _ = model["design"].items()
    varied = [word for name in "xyz" for word in ("--vary", f"{name}=0:3")]
    done = run("sweep", "--json", *varied, "--minimize", objective, model={**model, "report": {"percentiles": []}})
    rows = map(json.loads, done.stdout.splitlines())
    passing = [row["cost"] for row in rows if all(each["status"] == "met" for each in row["requirements"])]
    return (max if sense == "maximize" else min)(passing, default=None)


@pytest.mark.parametrize("seed", range(3))
def test_claims_agree_with_a_full_sweep(seed):
    model = random_problem(seed)
    best = swept(model)
    for budget in (64, 40):  # the first tries every design; the second decomposes if it can
        found = relcalc.optimize(model, budget=budget)
        assert found.conclusive or budget == 40
        if found.conclusive:
            assert found.objective == (best and close(best, 1e-7))
            assert found.optimal == (best is not None) == (found.unmet is None)


@pytest.mark.parametrize("seed", range(8))
def test_the_knapsack_against_enumeration(seed):
    draw = np.random.default_rng(seed)
    lists = [np.column_stack([10.0 ** draw.uniform(-18, 0, 5), draw.integers(0, 9, (5, 2))]) for _ in range(4)]
    limits = draw.integers(8, 25, 2).astype(float)
    sums = {rows: sum(each[row] for each, row in zip(lists, rows, strict=True)) for rows in product(range(5), repeat=4)}
    costs = [total[0] for total in sums.values() if (total[1:] <= limits).all()]
    choice, proved = choose(lists, limits)
    assert proved
    assert sums[choice][0] == close(min(costs), 1e-9) if costs else choice is None


# Fyffe, Hines and Lee (1968): the reliability in percent, the cost and the weight of each choice for 14 subsystems.
FYFFE = """90 1 3, 93 1 4, 91 2 2, 95 2 5; 95 2 8, 94 1 10, 93 1 9; 85 2 7, 90 3 5, 87 1 6, 92 4 4;
83 3 5, 87 4 6, 85 5 4; 94 2 4, 93 2 3, 95 3 5; 99 3 5, 98 3 4, 97 2 5, 96 2 4; 91 4 7, 92 4 8, 94 5 9;
81 3 4, 90 5 7, 91 6 6;
97 2 8, 99 3 9, 96 4 7, 91 3 8; 83 4 6, 85 4 5, 90 5 6; 94 3 5, 95 4 6, 96 5 6; 79 2 4, 82 3 5, 85 4 6, 90 5 7;
98 2 5, 99 3 5, 97 2 6; 90 4 6, 92 4 7, 95 5 6, 99 6 9"""


def test_fyffes_problem():
    stages = [
        {f"n{stage}_{kind}": choice.split() for kind, choice in enumerate(line.split(","))}
        for stage, line in enumerate(FYFFE.split(";"))
    ]
    choices = {name: row for stage in stages for name, row in stage.items()}
    cost, weight = (" + ".join(f"{row[column]} * {name}" for name, row in choices.items()) for column in (1, 2))
    series = [
        {"parallel": [{"probability": {"success": f"{row[0]}%"}, "count": f"${name}"} for name, row in stage.items()]}
        for stage in stages
    ]
    model = {"parameters": dict.fromkeys(choices, 1), "system": {"series": series}}
    required = [f"{cost} <= 130", f"{weight} <= 159"]
    found = relcalc.optimize(model, maximize="success", vary=dict.fromkeys(choices, range(5)), require=required)
    assert (found.objective, found.optimal, found.designs) == (close(0.9545648138735089, 1e-12), True, 5**48)
    assert [each.binds for each in found.requirements] == [False, True]


def test_the_cheapest_age_of_replacement():
    scale = 4000 / (-math.log(0.9)) ** (1 / 3)

    def cost(age):
        failed = -math.expm1(-((age / scale) ** 3))
        return (400 + 1600 * failed) / integrate.quad(lambda t: math.exp(-((t / scale) ** 3)), 0, age)[0]

    best = optimize.minimize_scalar(cost, bounds=(500, 17520), options={"xatol": 1e-3})
    found = relcalc.optimize(SPECS / "replacement-age.yaml")
    assert (found.objective, found.parameters["age"]) == (close(best.fun, 1e-8), close(best.x, 1e-4))
    assert (found.optimal, found.not_proved) == (False, "a range is continuous")


def test_a_continuous_range_runs_up_to_the_requirement_that_binds():
    model = {"parameters": {"n": 1, "t": 1}, "system": {"parallel": {"n": "$n", "of": {"exponential": {"rate": 1}}}}}
    required = ["F($t) <= 1e-3", "n <= 3", "mttf > 0.1"]
    found = relcalc.optimize(model, maximize="t", vary={"n": "1:4", "t": "1e-3..10"}, require=required)
    assert found.parameters == {"n": 3, "t": close(-math.log(0.9), 1e-8)}
    assert [(each.status, each.binds) for each in found.requirements] == [("met", True), ("met", True), ("met", False)]


def test_two_continuous_ranges_follow_an_edge():
    lives = [{"exponential": {"mean": f"${name}"}} for name in "ab"]
    model = {"parameters": {"a": 1, "b": 1}, "system": {"series": lives}}
    found = relcalc.optimize(model, minimize="a + 4 * b", vary=dict.fromkeys("ab", "0.5..8"), require="hazard(1) <= 1")
    assert (found.objective, found.parameters["a"]) == (close(9, 1e-6), close(3, 1e-3))  # by Lagrange's multiplier


def test_chances_that_round_to_one_are_told_apart():
    found = relcalc.optimize(PAIR, maximize="reliability(1e-9)", vary={"n": "1:6"}, require="n <= 5")
    assert (found.parameters, found.optimal) == ({"n": 5}, True)


def test_doubt_about_a_better_design_withholds_the_proof():
    tie = relcalc.optimize(PAIR, minimize="n", vary={"n": "1:4"}, require="mttf >= 1.5")
    assert (tie.parameters, tie.optimal) == ({"n": 3}, False)
    simulated = relcalc.optimize(PAIR, maximize="mttf", vary={"n": [40, 41]}, method="montecarlo", samples=100)
    assert "undecided" in simulated.not_proved


def test_a_budget_ends_the_search():
    found = relcalc.optimize(PAIR, maximize="mttf", vary={"n": "1:500", "k": "1:9"}, budget=10)
    assert (found.optimal, found.not_proved) == (False, "the budget ran out")


def test_an_interrupt_gives_the_best_so_far(monkeypatch):
    solved, figures = [], trials.figures

    def interrupted_at_the_fourth(*args):
        if len(solved) == 3:
            raise KeyboardInterrupt
        solved.append(args)
        return figures(*args)

    monkeypatch.setattr(trials, "figures", interrupted_at_the_fourth)
    done = run("optimize", "--json", "--vary", "n=1:9", "--maximize", "mttf", model=PAIR)
    found = json.loads(done.stdout)
    assert (done.exit_code, found["parameters"], found["optimal"], found["interrupted"]) == (130, {"n": 3}, False, True)


def test_the_requirement_that_cannot_be_met_is_named():
    asked = ["--vary", "n=0:9", "--minimize", "n", "--require", "mttf > 2", "--require", "n < 4"]
    done = run("optimize", *asked, model=PAIR)
    assert done.exit_code == 1
    assert "No design meets mttf > 2 together with n < 4. The closest has 1.83333" in " ".join(done.stdout.split())


def test_a_loaded_model_keeps_its_settings():
    found = relcalc.optimize(relcalc.load(PAIR, {"k": 2, "n": 4}), minimize="n", vary={"n": np.arange(6)})
    assert (found.parameters, found.result.mttf) == ({"n": 2}, close(0.5, 1e-12))


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"vary": {"n": "1:2"}}, "nothing to optimize"),
        ({"maximize": "mttf"}, "nothing to vary"),
        ({"maximize": "mttf", "minimize": "n"}, "both maximize and minimize"),
        ({"maximize": "mtf"}, "did you mean mttf"),
        ({"vary": {"m": "1:2"}}, "no such parameter"),
        ({"maximize": "mttf", "vary": {"n": "1..7"}}, "such as 1:7"),
        ({"vary": {"n": "5..1"}}, "must rise"),
        ({"vary": {"n": [1, "2..3"]}}, "stands alone"),
        ({"vary": {"n": "1:2", "k": "1:$n"}}, "also varies"),
        ({"vary": {"n": {"from": 1}}}, "numbers or ranges"),
        ({"vary": {"n": object()}}, "not a model"),
    ],
)
def test_a_wrong_design(design, message):
    with pytest.raises(relcalc.InputError, match=message):
        relcalc.optimize({**PAIR, "design": design})
