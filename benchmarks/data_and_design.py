"""The benchmarks of fitting, optimisation, sweeps and uncertainty."""

import json

import fyffe
import numpy as np
from harness import RELCALC, in_turns
from scipy.optimize import brentq

# From quadrature: the transponders' MTTF at a tube life of 9 years, and its mean over 5 to 9 years.
SWEEP_END = {"mttf": 4.949912550625209}
MEAN_OF_DRAWS = {"mean": 4.326570199649}
ROWS = 10**6


def weibull_estimate(times, failed):
    """The root of the score of the shape, with the scale eliminated."""
    logs = np.log(times / times.max())

    def score(shape):
        return 1 / shape + logs[failed].mean() - np.average(logs, weights=np.exp(shape * logs))

    shape = brentq(score, 0.1, 10, xtol=1e-14)
    return {"shape": shape, "scale": times.max() * (np.exp(shape * logs).sum() / failed.sum()) ** (1 / shape)}


def fit(bench):
    random = np.random.default_rng(1)
    lives, ends = 1000 * random.weibull(1.8, ROWS), random.uniform(1, 2000, ROWS)
    times, failed = np.minimum(lives, ends).round(4), lives < ends
    file = bench.folder / "lives.csv"
    rows = zip(times.tolist(), np.where(failed, "F", "S").tolist(), strict=True)
    file.write_text("time,status\n" + "".join(f"{time},{status}\n" for time, status in rows))
    ours, theirs = in_turns(3, [RELCALC, "fit", str(file), "--law", "weibull", "--json"], bench.peer("fit", file))
    ours = ours._replace(answers=ours.answers["fits"][0]["parameters"])
    bench.row("fit of 1e6 rows", ours, "SurPyval", theirs, 1 / 3, weibull_estimate(times, failed))


def allocation(bench):
    stages = [{f"n{i}_{j}": choice for j, choice in enumerate(stage)} for i, stage in enumerate(fyffe.STAGES)]
    choices = {name: choice for stage in stages for name, choice in stage.items()}
    members = [
        [{"probability": {"success": f"{choice[0]}%"}, "count": f"${name}"} for name, choice in stage.items()]
        for stage in stages
    ]
    model = {
        "parameters": dict.fromkeys(choices, 1),
        "system": {"series": [{"parallel": each} for each in members]},
        "require": [
            " + ".join(f"{choice[column]} * ${name}" for name, choice in choices.items()) + f" <= {most}"
            for column, most in enumerate(fyffe.BUDGET.values(), 1)
        ],
        "design": {"maximize": "success", "vary": dict.fromkeys(choices, "0:4")},
    }
    file = bench.folder / "fyffe.json"
    file.write_text(json.dumps(model))
    ours, theirs = in_turns(5, [RELCALC, "optimize", str(file), "--json"], bench.peer("allocation"))
    bench.row("Fyffe's allocation", ours, "RePyability", theirs, 1, {"objective": fyffe.OPTIMUM})


def sweep(bench):
    ours, theirs = in_turns(3, bench.inside("sweep"), bench.peer("sweep"))
    bench.row("sweep of 1,000 points", ours, "RePyability", theirs, 1 / 6, SWEEP_END)


def uncertainty(bench):
    ours, theirs = in_turns(3, bench.inside("uncertainty"), bench.peer("uncertainty"))
    bench.row("1,024 draws", ours, "RePyability", theirs, 1 / 6, MEAN_OF_DRAWS, allowed=1e-3)
