"""The peers' side of each benchmark: `python peers.py NAME [ARGUMENT...]` prints its answers as JSON.

It runs in the peers' own environment. Each case imports only what it needs, since whole processes are timed.
"""

import json
import math
import sys

from timing import median_seconds

GROUPS = 10_000


def voting_rbd(unit):
    from repyability import NonRepairableRBD

    edges = [edge for name in "abc" for edge in (("in", name), (name, "out"))]
    return NonRepairableRBD(edges, dict.fromkeys("abc", unit), k={"out": 2})


def transponders(tube_life=7.0):
    from repyability import NonRepairableRBD
    from surpyval import Exponential, Normal

    parts = {"electronics": Exponential.from_params([1 / 7]), "tube": Normal.from_params([tube_life, math.sqrt(2)])}
    return voting_rbd(NonRepairableRBD([("in", "electronics"), ("electronics", "tube"), ("tube", "out")], parts))


def transponder():
    system = transponders()
    return {"mttf": float(system.mean_time_to_failure()), "r5": float(system.sf(5.0))}


def sweep():
    def loop():
        return [float(transponders(5 + 4 * i / 999).mean_time_to_failure()) for i in range(1000)]

    seconds, means = median_seconds(loop, 1)
    return {"seconds": seconds, "mttf": means[-1]}


def uncertainty():
    def loop():
        return [float(transponders(5 + 4 * (i + 0.5) / 1000).mean_time_to_failure()) for i in range(1000)]

    seconds, means = median_seconds(loop, 1)
    return {"seconds": seconds, "mean": sum(means) / len(means)}


def series_repyability():
    from repyability import NonRepairableRBD, PerfectReliability
    from surpyval import Weibull

    edges, parts, needed, last = [], {}, {}, "in"
    for i in range(GROUPS):
        joint = f"joint{i}"
        for name in (f"a{i}", f"b{i}", f"c{i}"):
            edges += [(last, name), (name, joint)]
            parts[name] = Weibull.from_params([1000.0 + i, 1.5])
        parts[joint], needed[joint], last = PerfectReliability, 2, joint
    system = NonRepairableRBD([*edges, (last, "out")], parts, k=needed)
    return {"mttf": float(system.mean_time_to_failure()), "b10": float(system.bx_life(10))}


def series_relibmss():
    import numpy as np
    import relibmss
    from scipy.integrate import quad
    from scipy.optimize import brentq

    manager = relibmss.BSS()
    names = [f"{unit}{i}" for i in range(GROUPS) for unit in "abc"]
    events = [manager.defvar(name) for name in names]
    top = manager.getbdd(manager.And([manager.kofn(2, events[i : i + 3]) for i in range(0, len(events), 3)]))
    scales = np.repeat(1000.0 + np.arange(GROUPS), 3)

    def reliability(t):
        return top.prob(dict(zip(names, np.exp(-((t / scales) ** 1.5)).tolist(), strict=True)))

    return {"mttf": quad(reliability, 0, np.inf)[0], "b10": brentq(lambda t: reliability(t) - 0.9, 0, scales.min())}


def standby():
    from repyability import StandbyModel
    from surpyval import Weibull

    def solve():
        system = StandbyModel([Weibull.from_params([1.0, 0.7])] * 5)
        return {"mttf": float(system.mean()), "f": float(system.ff(0.01))}

    seconds, answers = median_seconds(solve, 15)
    return {"seconds": seconds, **answers}


def eight_of_twelve():
    import tempfile
    from pathlib import Path

    import stormpy

    failed = " + ".join(f"x{i}" for i in range(12))
    modules = "".join(
        f"module u{i}\n x{i} : [0..1];\n [] x{i}=0 & !down -> {0.001 + i / 10_000:.4f} : (x{i}'=1);\n"
        f" [] x{i}=1 & !down -> 0.1 : (x{i}'=0);\nendmodule\n"
        for i in range(12)
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.prism"
        path.write_text(f'ctmc\nformula down = {failed} > 4;\n{modules}label "down" = down;\n')
        program = stormpy.parse_prism_program(str(path), prism_compatibility=True)
    (question,) = stormpy.parse_properties('T=? [F "down"]', program)
    chain = stormpy.build_model(program, [question])
    environment = stormpy.Environment()
    environment.solver().set_linear_equation_solver_type(stormpy.environments.EquationSolverType.ELIMINATION)
    return {"mttf": stormpy.model_checking(chain, question, environment=environment).get_value(chain.initial_states[0])}


def dynamic(file, symmetry):
    import stormpy
    import stormpy.dft

    tree = stormpy.dft.prepare_for_analysis(stormpy.dft.load_dft_galileo_file(file))
    environment = stormpy.dft.DftEnvironment()
    environment.model_builder_environment.use_symmetry_reduction = symmetry == "True"
    environment.analysis_environment.use_modularisation = False  # it does not serve the MTTF
    questions = stormpy.parse_properties('Pmin=? [F<=1 "failed"]; Tmin=? [F "failed"]')
    unreliability, mttf = stormpy.dft.analyze_dft(tree, questions, environment=environment)
    return {"f": unreliability, "mttf": str(mttf)}


def fit(file):
    import pandas
    from surpyval import Weibull

    table = pandas.read_csv(file)
    law = Weibull.fit(table["time"].to_numpy(), (table["status"] == "S").to_numpy(dtype=int))
    bounds = [law.param_cb(name).tolist() for name in ("alpha", "beta")]
    return {"scale": float(law.params[0]), "shape": float(law.params[1]), "bounds": bounds}


def allocation():
    from itertools import pairwise

    import fyffe
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import Exponential

    options = {
        stage: [
            ComponentOption(kind, percent / 100, {"cost": cost, "weight": weight})
            for kind, (percent, cost, weight) in enumerate(choices)
        ]
        for stage, choices in enumerate(fyffe.STAGES)
    }
    unused = dict.fromkeys(options, Exponential.from_params([1.0]))  # the options take its place
    system = NonRepairableRBD(list(pairwise(["in", *options, "out"])), unused)
    best = system.allocate_redundancy(options, budget=fyffe.BUDGET, t=1.0, max_units=8)
    return {"objective": best.reliability}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
