"""Galileo files: what they mean, and what is refused."""

import itertools
import math
import pickle
import random

import pytest
from support import close

import relcalc
from relcalc import limits
from relcalc.errors import InputError
from relcalc.formats.reader import read_bytes, read_text

Q = -math.expm1(-1)  # F(1) at rate 1


def tree(body):
    return read_text(f'toplevel "T";\n{body}', "tree.dft")[0].build()


def failure(body, time=1):
    return relcalc.evaluate(tree(body), at=[time], percentiles=[]).at[0].unreliability


def units(names, attributes="lambda=1"):
    return "".join(f'"{name}" {attributes};\n' for name in names)


@pytest.mark.parametrize(("gate", "needed"), [("or", 1), ("1of4", 1), ("2of4", 2), ("vot3", 3), ("and", 4)])
def test_a_vote_counts_failed_inputs(gate, needed):
    wanted = sum(math.comb(4, k) * Q**k * (1 - Q) ** (4 - k) for k in range(needed, 5))
    assert failure(f'"T" {gate} "A" "B" "C" "D";\n' + units("ABCD")) == close(wanted, 1e-12)


@pytest.mark.parametrize(("gate", "wanted"), [('and "A" "A"', Q), ('or "A" "A"', Q), ('2of3 "A" "A" "B"', Q)])
def test_a_repeated_input_is_one_event(gate, wanted):
    assert failure(f'"T" {gate};\n' + units("AB")) == close(wanted, 1e-12)


@pytest.mark.parametrize(
    ("attributes", "wanted"),
    [
        ("lambda=1/4 dorm=3 cov=1 res=0 repl=1", -math.expm1(-0.5)),
        ("LAMBDA = 1e-20", 2e-20),
        ("lambda=0", 0),
        ("prob=0.25 dorm=0", 0.25),
        ("lambda=1 phases=2", 1 - 3 * math.exp(-2)),
        ("shape=3 rate=4", -math.expm1(-(0.5**3))),
        ("mean=0.5 stddev=2", math.erfc((0.5 - math.log(2)) / 2 / math.sqrt(2)) / 2),
    ],
)
def test_events(attributes, wanted):
    assert failure(f'"T" {attributes};', time=2) == close(wanted, 1e-12)


def test_a_chance_near_one_keeps_its_complement():
    assert relcalc.evaluate(tree('"T" prob=0.999999999999;'), at=[1]).at[0].reliability == close(1e-12, 1e-14)


def test_repair():
    result = relcalc.evaluate(tree('"T" and "A" "B";\n' + units("AB", "lambda=0.01 repair=2")))
    assert result.mttf == close((3 * 0.01 + 2) / (2 * 0.01**2), 1e-9)


@pytest.mark.parametrize(
    ("gate", "spare", "dormancy"),
    [("csp", "", 0), ("hsp", "", 1), ("wsp", "dorm=0.25", 0.25), ("csp", "dorm=0.25", 0.25), ("hsp", "dorm=0", 0)],
)
def test_a_spare_waits_with_its_own_dormancy_or_else_the_gates(gate, spare, dormancy):
    result = relcalc.evaluate(tree(f'"T" {gate} "A" "B"; "A" lambda=2; "B" lambda=3 {spare};'))
    assert result.mttf == close(1 / 2 + 2 / (2 + 3 * dormancy) / 3, 1e-8)
    assert any("own dorm" in warning for warning in result.warnings) == (gate != "wsp" and bool(spare))


@pytest.mark.parametrize(
    ("spare", "wanted"),
    [
        ('"B" lambda=2 phases=2 dorm=0.5;', 0.29378235073702424),  # its six-state chain, by scipy.linalg.expm
        # The rest are by Storm 2.0.
        ('"B" prob=0.3 dorm=0.5;', 0.18963616764856736),
        ('"B" wsp "C" "D";' + units("CD", "lambda=1 dorm=0"), 0.08030139707139419),
        ('"B" wsp "C" "D";' + units("CD", "lambda=1 dorm=1"), 0.25258045782764715),
    ],
)
def test_other_spares(spare, wanted):
    assert failure(f'"T" wsp "A" "B"; "A" lambda=1; {spare}') == close(wanted, 1e-7)


def test_a_spare_may_be_a_subtree_with_repeated_events():
    body = '"T" wsp "A" "B"; "B" or "G" "C"; "G" and "C" "D";' + units("ACD", "lambda=1 dorm=0.5")
    assert relcalc.evaluate(tree(body)).mttf == close(1 + 1 / 1.5, 1e-8)


def test_like_repaired_spares():
    result = relcalc.evaluate(tree('"T" csp "A" "B";' + units("AB", "lambda=0.1 repair=5")))
    assert result.mttf == close((2 * 0.1 + 5) / 0.1**2, 1e-9)


def test_a_spare_gate_may_be_shared_and_a_trigger():
    body = '"T" and "S" "C"; "S" csp "A" "B"; "F" fdep "S" "C";' + units("ABC")
    assert failure(body) == close(1 - 2 / math.e, 1e-8)


def test_a_dependency_is_no_input():
    assert failure('"T" and "A" "F"; "F" fdep "B" "A";' + units("AB")) == close(-math.expm1(-2), 1e-12)


def _random_tree(chance):
    events = {f"E{i}": chance.choice([0.1, 0.3, 0.6]) for i in range(6)}
    gates = {}
    for name in ["G1", "G2", "G3", "G4", "T"]:
        inputs = chance.choices([*events, *gates], k=chance.randint(2, 4))
        gates[name] = chance.randint(1, len(inputs)), inputs
    links = [chance.choices([*events, *gates], k=chance.randint(2, 3)) for _ in range(chance.randint(0, 6))]
    return events, gates, links


def _enumerated(events, gates, links):
    total = 0.0
    for states in itertools.product([False, True], repeat=len(events)):
        failed, size = {name for name, state in zip(events, states, strict=True) if state}, -1
        while size < len(failed):
            size = len(failed)
            failed |= {name for name, (needed, inputs) in gates.items() if sum(i in failed for i in inputs) >= needed}
            failed |= {name for trigger, *dependents in links if trigger in failed for name in dependents}
        if "T" in failed:
            total += math.prod(q if state else 1 - q for q, state in zip(events.values(), states, strict=True))
    return total


def test_shared_gates_and_cycles_of_dependencies_agree_with_enumeration():
    chance = random.Random(5)
    for _ in range(120):
        events, gates, links = _random_tree(chance)
        lines = [f"{name} prob={q};" for name, q in events.items()]
        lines += [f"{name} vot{needed} {' '.join(inputs)};" for name, (needed, inputs) in gates.items()]
        lines += [f"F{i} fdep {' '.join(link)};" for i, link in enumerate(links)]
        assert failure("\n".join(lines)) == close(_enumerated(events, gates, links), 1e-12), lines


def test_events_that_all_trigger_each_other_stay_shallow():
    names = [f"E{i}" for i in range(40)]
    links = "".join(f"F{name} fdep {name} {' '.join(names)};" for name in names)
    body = f"T and {' '.join(names)};{links}{units(names, 'lambda=0.01')}"
    assert tree(body).system.depth == 3
    assert failure(body) == close(-math.expm1(-0.4), 1e-12)


def test_unused_elements_are_named():
    (warning,) = tree('"T" or "A"; "F" fdep "A" "B";' + units("AB")).warnings
    assert warning.startswith("B and F are defined but not used")


@pytest.mark.parametrize(
    "body",
    [
        '"T" or "A"; "B";\n' + units("AB"),
        '"T" or "A" "B"";\n' + units("AB"),
        '"T" lambda=1; phases=1;\n"F" fdep "B" "T";' + units("B"),
    ],
)
def test_a_stray_mark_within_a_line_is_passed_over_with_a_warning(body):
    assert failure(body) == close(-math.expm1(-2), 1e-12)
    assert "stray" in tree(body).warnings[0]


@pytest.mark.parametrize("unused", ['"X" xor "A" "B";', '"X" lambda=1 cov=0.5;', '"X" 2insp4 "B";'])
def test_an_unsupported_definition_is_no_error_while_it_is_not_used(unused):
    model = tree(f'"T" or "A"; {unused}' + units("AB"))
    assert relcalc.evaluate(model).mttf == close(1, 1e-12)
    assert "X" in model.warnings[0]


@pytest.mark.parametrize(("gate", "mean"), [("3of3", 1.5), ("2of3", 1.5), ("1of3", 0.5), ("csp", 2), ("wsp", 2)])
def test_a_dependency_under_a_vote_or_a_spare_gate_is_dropped(gate, mean):
    body = f'"T" {gate} "A" "F" "B"; "F" fdep "C" "A"; "C" lambda=0;' + units("AB", "lambda=1 dorm=0")
    assert relcalc.evaluate(tree(body)).mttf == close(mean, 1e-9)


@pytest.mark.parametrize(("gate", "mean", "words"), [("csp", 2, "taken as cold"), ("wsp", 1.5, "taken as hot")])
def test_a_spare_without_dorm_gets_a_warning(gate, mean, words):
    result = relcalc.evaluate(tree(f'"T" {gate} "A" "B";' + units("AB")))
    assert result.mttf == close(mean, 1e-9)
    assert words in result.warnings[0]


def test_parameters_are_set_from_outside():
    text = "param x;\nparam y;\ntoplevel T; T wsp A B; A lambda=2*x; B lambda=x dorm=1-y;"
    template = pickle.loads(pickle.dumps(read_text(text, "tree.dft")[0]))
    assert template.parameters == ("x", "y")
    assert relcalc.evaluate(template.build({"x": 0.5, "y": "3/4"})).mttf == close(1 + 2 / 1.125, 1e-9)


COLD = units("ABC", "lambda=1 dorm=0")


@pytest.mark.parametrize(
    ("body", "line", "column", "words"),
    [
        ('"T" or "A";\n"I" 2insp4 "A";\n' + COLD, 3, 5, "inspection"),
        ('"T" or "A";\n"R" rdep=2 "B" "A";\n' + COLD, 3, 5, r"'rdep' \(a rate dependency\) is not supported$"),
        ('"T" or "A";\n"P" pdep "B" "A";\n' + COLD, 3, 5, "needs its probability"),
        ('"T" or "A";\n"P" pdep=2 "B" "A";\n' + COLD, 3, 10, "between 0 and 1"),
        ('"T" seq "A" "B";\n' + COLD, 2, 1, "cannot fail"),
        ('"T" or "A";\n"B";\n' + COLD, 3, 1, "take out the semicolon"),
        ('param x;\n"T" lambda=2*x;', 3, 12, "--set x=VALUE"),
        ('"T" pand "A" "B";\n"A" lambda=1;\n"B" lambda=1 repair=1;', 4, 1, "'B' has repair"),
        ('"T" and "G" "H";\n"G" csp "A" "B";\n"H" csp "A" "C";\n' + COLD, 4, 1, "first input of both"),
        ('"T" csp "G" "H";\n"G" or "A" "B";\n"H" or "A" "C";\n' + COLD, 3, 1, "parts in common"),
        ('"T" lambda=1 cov=0.9;', 2, 14, "'cov'"),
        ('"T" lambda=1 repl=2;', 2, 14, "'repl'"),
        ('"T" lambda=1 prob=0.5;', 2, 1, "lambda with prob"),
        ('"T" prob=0.5 repair=1;', 2, 1, "repair"),
        ('"T" lamda=1;', 2, 5, "did you mean lambda"),
        ('"T" lambda=0,5;', 2, 12, "decimal point"),
        ('"T" lambda=1e-999;', 2, 12, "too small"),
        ('"T" lambda=1 lambda=2;', 2, 14, "twice"),
        ('"T" prob=1.5;', 2, 10, "between 0 and 1"),
        ('"T" 2of3 "A" "B";\n' + COLD, 2, 5, "2 inputs"),
        ('"T" or "A" "X";\n' + COLD, 2, 12, "'X' is not defined"),
        ('"T" or "A"\n' + COLD, 2, 11, "semicolon"),
        ('"T" or "A;\n' + COLD, 2, 8, "never closed"),
        ('"T" or "G";\n"G" and "T" "A";\n' + COLD, 2, 1, "cycle: T -> G -> T"),
        (units("TT"), 3, 1, "twice, first on line 2"),
        ('"T" or "A";\n"F" fdep "B" "A";\n' + units("AB", "lambda=1 repair=1"), 3, 1, "repairable"),
        ('"T" wsp "A" "B";\n' + units("AB", "shape=2 rate=1 dorm=0.5"), 4, 1, "weibull"),
        ('"T" csp "A" "B";\n"A" lambda=1 repair=1;\n"B" lambda=2 repair=1;', 2, 1, "repair under"),
    ],
)
def test_refusals_are_named_and_located(body, line, column, words):
    with pytest.raises(InputError, match=words) as caught:
        tree(body)
    (problem,) = caught.value.problems
    assert problem.place == ("tree.dft", line, column)
    assert problem.source_line == body.split("\n")[line - 2]


def test_all_errors_come_at_once():
    with pytest.raises(InputError) as caught:
        tree('"T" or "A" "X";\n"A" nad "B";\n"B" lambda=-1;')
    assert [problem.place.line for problem in caught.value.problems] == [2, 3, 4]


def _chain(levels):
    return "".join(f"{f'G{i}' if i else 'T'} or G{i + 1};" for i in range(levels - 1)) + f"G{levels - 1} lambda=1;"


def test_depth_is_limited():
    template = pickle.loads(pickle.dumps(read_text(f"toplevel T;{_chain(limits.NESTING)}", "deep.dft")[0]))
    assert relcalc.evaluate(template.build()).mttf == close(1, 1e-8)
    with pytest.raises(InputError, match="nested more than"):
        tree(_chain(20_000))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_line_ends_and_comments(encoding, end):
    lines = ["// a comment", 'toplevel "Süd //1"; /* two', "lines */", '"Süd //1"\tlambda=2; // rate', ""]
    model = read_bytes(end.join(lines).encode(encoding))[0].build()
    assert (model.name, model.system.body.rate, model.system.place.line) == ("Süd //1", 2, 4)
