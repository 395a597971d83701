"""Open-PSA files: what they mean, and what is refused."""

import io
import itertools
import math
import pickle

import pytest
from support import close

import relcalc
from relcalc import limits
from relcalc.analyses.importance.ranking import importance
from relcalc.errors import InputError
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.reader import read_bytes
from relcalc.formats.yaml.writer import to_yaml

TIME = "<system-mission-time/>"


def tag(kind, *content, **attributes):
    inside = "".join(part if isinstance(part, str) else f'<float value="{part}"/>' for part in content)
    written = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f"<{kind}{written}>{inside}</{kind}>"


def define(kind, name, *content, **attributes):
    return tag(f"define-{kind}", *content, name=name, **attributes)


def gate(name, kind, *inputs, **attributes):
    return define("gate", name, tag(kind, *(tag("event", name=each) for each in inputs), **attributes))


def event(name, expression, **attributes):
    return define("basic-event", name, expression, **attributes)


def use(name):
    return tag("parameter", name=name)


def document(*definitions):
    """Each definition is on a line of its own, from line 2."""
    return "\n".join(['<opsa-mef><define-fault-tree name="FT">', *definitions, "</define-fault-tree></opsa-mef>"])


def template(*definitions):
    return read_bytes(document(*definitions).encode(), "tree.xml")[0]


def at(model, time=1):
    return relcalc.evaluate(model, at=[time], percentiles=[]).at[0]


def failure(*definitions, time=1):
    return at(template(*definitions).build(), time).unreliability


def alone(expression, *others):
    return gate("T", "or", "A"), event("A", expression), *others


def test_atleast_counts_failed_inputs():
    found = failure(gate("T", "atleast", *"ABCD", min=3), *(event(name, 0.1) for name in "ABCD"))
    assert found == close(4 * 0.1**3 * 0.9 + 0.1**4, 1e-12)


def test_nested_formulas_share_gates_and_events():
    g, c, d = (tag("event", name=name) for name in "GCD")
    top = define("gate", "T", tag("and", tag("or", g, c), tag("or", g, d), tag("constant", value="true")))
    found = failure(top, gate("G", "and", "A", "B"), *(event(name, 0.1) for name in "ABCD"))
    assert found == close(0.01 + 0.99 * 0.01, 1e-12)


@pytest.mark.parametrize(("value", "wanted"), [("", 0.25), ('<constant value="true"/>', 1)])
def test_house_events_are_false_by_default(value, wanted):
    found = failure(gate("T", "or", "A", "H"), event("A", 0.25), define("house-event", "H", value))
    assert found == close(wanted, 1e-12)


@pytest.mark.parametrize(
    ("expression", "wanted"),
    [
        (tag("exponential", 0.01, TIME), -math.expm1(-0.1)),
        (tag("exponential", 0.01, tag("mul", 3, TIME, 2)), -math.expm1(-0.6)),
        (tag("exponential", 0.01, tag("div", TIME, 4)), -math.expm1(-0.025)),
        (tag("exponential", 1e-20, 24), 24e-20),
        (tag("Weibull", 20, 3, 4, TIME), -math.expm1(-(0.3**3))),
        (tag("Weibull", 20, 3, 4, tag("mul", 2, TIME)), -math.expm1(-(0.8**3))),
        (tag("Weibull", 20, 3, 4, 14), -math.expm1(-(0.5**3))),
        (tag("Weibull", 20, 3, 4, 3), 0),
        (tag("sub", 1, tag("exp", tag("mul", tag("neg", 1e-20), TIME))), 1e-19),
        (tag("sub", 1, tag("exp", -1e-20)), 1e-20),
        (tag("mul", 0.3, tag("exponential", 0.01, TIME)), 0.3 * -math.expm1(-0.1)),
        (tag("div", tag("add", tag("pow", 2, 3), tag("sqrt", 4)), tag("sub", 30, 6, 4), 2), 0.25),
        (tag("ite", tag("lt", 1, 2), tag("min", 0.2, 0.3), 0.9), 0.2),
        (tag("switch", tag("case", tag("eq", 1, 2), 0.1), tag("case", '<bool value="true"/>', 0.2), 0.3), 0.2),
    ],
)
def test_expressions(expression, wanted):
    assert failure(*alone(expression), time=10) == close(wanted, 1e-12)


def test_a_constant_time_keeps_both_tails():
    assert at(template(*alone(tag("exponential", 1, 50))).build()).reliability == close(math.exp(-50), 1e-12)


@pytest.mark.parametrize(
    ("deviate", "mean"),
    [
        (tag("uniform-deviate", 0.1, 0.3), 0.2),
        (tag("normal-deviate", 0.1, 0.01), 0.1),
        (tag("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (tag("lognormal-deviate", -5, 2), math.exp(-3)),
        (tag("gamma-deviate", 3, 0.01), 0.03),
        (tag("beta-deviate", 1, 9), 0.1),
    ],
)
def test_deviates_are_taken_at_their_mean_with_a_warning(deviate, mean):
    model = template(*alone(use("q"), define("parameter", "q", deviate))).build()
    assert at(model).unreliability == close(mean, 1e-12)
    assert model.warnings == ("the random deviates of q are taken at their means; relcalc uncertainty draws them",)


@pytest.mark.parametrize(("unit", "hourly"), [("hours-1", 2), ("years-1", 2 / 8760), ("fit", 2e-9)])
@pytest.mark.parametrize("time", [TIME, '<system-mission-time unit="years"/>'])
def test_rates_are_converted_to_hours(unit, hourly, time):
    found = failure(*alone(tag("exponential", use("r"), time), define("parameter", "r", 2, unit=unit)))
    assert found == close(-math.expm1(-hourly), 1e-12)


def test_parameters_can_be_set():
    twice = define("parameter", "twice", tag("mul", 2, use("rate")))
    made = template(*alone(tag("exponential", use("twice"), TIME), twice, define("parameter", "rate", 1)))
    made = pickle.loads(pickle.dumps(made))
    assert made.parameters == ("twice", "rate")
    assert relcalc.evaluate(made.build({"rate": "500 FIT"})).mttf == close(1e6, 1e-8)
    assert relcalc.evaluate(made.build()).mttf == close(0.5, 1e-8)
    with pytest.raises(InputError, match="did you mean rate"):
        made.build({"rat": 1})


def test_private_names():
    def train(name, chance):
        return define("component", name, gate("G", "or", "E", "P"), event("E", chance), role="private")

    found = failure(gate("T", "and", "L.G", "FT.R.G"), train("L", 0.1), train("R", 0.2), event("P", 0.5))
    assert found == close(0.5 + 0.5 * 0.1 * 0.2, 1e-12)


def group(distribution, model="beta-factor", level=2):
    members = tag("members", *(tag("basic-event", name=name) for name in "AB"))
    parts = members, tag("distribution", distribution), tag("factor", 0.2, level=level)
    return define("CCF-group", "pumps", *parts, model=model)


@pytest.mark.parametrize(("distribution", "q"), [(0.3, 0.3), (tag("exponential", 2, TIME), -math.expm1(-2))])
def test_beta_factor_splits_the_probability(distribution, q):
    wanted = 0.2 * q + (1 - 0.2 * q) * (0.8 * q) ** 2
    assert failure(gate("T", "and", "A", "B"), group(distribution)) == close(wanted, 1e-12)


@pytest.mark.parametrize(
    ("kind", "names", "bounds", "holds"),
    [
        ("not", "A", {}, lambda a: not a),
        ("nand", "ABC", {}, lambda *x: not all(x)),
        ("nor", "ABC", {}, lambda *x: not any(x)),
        ("xor", "ABC", {}, lambda *x: sum(x) % 2),
        ("xor", "ABCDA", {}, lambda *x: sum(x) % 2),
        ("iff", "AB", {}, lambda a, b: a == b),
        ("imply", "AB", {}, lambda a, b: b or not a),
        *(("cardinality", "ABC", {"min": low, "max": high}, None) for low, high in [(0, 1), (1, 2), (2, 5), (0, 3)]),
    ],
)
def test_connectives_against_their_truth_tables(kind, names, bounds, holds):
    chances = dict(zip("ABCD", [0.1, 0.2, 0.7, 1e-9], strict=True))
    holds = holds or (lambda *x: bounds["min"] <= sum(x) <= bounds["max"])
    wanted = sum(
        math.prod(q if failed else 1 - q for q, failed in zip(chances.values(), state, strict=True))
        for state in itertools.product([False, True], repeat=4)
        if holds(*(state["ABCD".index(name)] for name in names))
    )
    made = template(gate("T", kind, *names, **bounds), *(event(*each) for each in chances.items())).build()
    for model in (made, converted(made)):
        assert at(model).unreliability == close(wanted, 1e-12)


def converted(model):
    return relcalc.load(io.StringIO(to_yaml(model)))


@pytest.mark.parametrize(
    ("model", "factors", "shares"),
    [
        ("MGL", {3: 0.1, 2: 0.2}, [0.8, 0.2 * 0.9 / 2, 0.2 * 0.1]),
        ("MGL", {2: 0.2}, [0.8, 0.1, 0.0]),
        ("alpha-factor", {1: 0.7, 2: 0.2, 3: 0.1}, [0.7 / 1.4, 0.2 / 1.4, 0.3 / 1.4]),
        ("phi-factor", {1: 0.7, 2: 0.2, 3: 0.1}, [0.7, 0.2, 0.1]),
    ],
)
@pytest.mark.parametrize(("distribution", "q"), [(0.3, 0.3), (tag("exponential", 2, TIME), -math.expm1(-2))])
def test_each_subset_of_a_group_has_its_own_event(model, factors, shares, distribution, q):
    members = tag("members", *(tag("basic-event", name=name) for name in "ABC"))
    listed = tag("factors", *(tag("factor", value, level=level) for level, value in factors.items()))
    pumps = define("CCF-group", "pumps", members, tag("distribution", distribution), listed, model=model)
    one, two, three = (1 - share * q for share in shares)
    # Inclusion and exclusion over the members that work.
    wanted = 1 - 3 * one * two**2 * three + 3 * one**2 * two**3 * three - one**3 * two**3 * three
    made = template(gate("T", "and", "A", "B", "C"), pumps).build()
    for each in (made, converted(made)):
        assert at(each).unreliability == close(wanted, 1e-11)


GLM = (2e-3 - (2e-3 - 0.1 * 3e-3) * math.exp(-3e-3 * 500)) / 3e-3


@pytest.mark.parametrize(
    ("kind", "arguments", "time", "wanted", "digits"),
    [
        ("GLM", (0.1, 2e-3, 1e-3), 500, GLM, 1e-9),
        ("GLM", (0.1, 2e-3, 0), 500, 1 - 0.9 * math.exp(-1), 1e-12),
        ("GLM", (0, 2e-3, 1e-3), 500, -2 / 3 * math.expm1(-1.5), 1e-9),
        ("GLM", (0.1, 0, 1e-3), 500, 0.1 * math.exp(-0.5), 1e-9),
        ("periodic-test", (1e-4, 1000, 300), 8760, -math.expm1(-0.046), 1e-9),
        ("periodic-test", (1e-4, 1000, 0), 3000, -math.expm1(-0.1), 1e-9),
        ("periodic-test", (1e-4, 1000, 2500), 2400, -math.expm1(-0.24), 1e-9),
        ("periodic-test", (1e-4, 0.01, 1000, 300), 8760, 0.0450058, 2e-6),  # SCRAM 0.16.2
        ("mul", (1e-6,), 500, 5e-4, 1e-12),
    ],
)
def test_functions_of_the_mission_time_and_of_a_constant(kind, arguments, time, wanted, digits):
    running = template(*alone(tag(kind, *arguments, TIME))).build()
    for model in (template(*alone(tag(kind, *arguments, time))).build(), running, converted(running)):
        point = at(model, time)
        assert (point.unavailability if model.system.has_repair else point.unreliability) == close(wanted, digits)


def test_what_the_top_event_does_not_use_may_be_unsupported():
    bins = define("parameter", "p", tag("histogram", 0, tag("bin", 1, 1)))
    made = template(gate("T", "or", "A"), gate("U", "or", "B"), event("A", 0.1), event("B", use("p")), bins)
    with pytest.raises(InputError, match=r"6:\d+: <histogram> is not supported"):
        made.build({"top": "U"})
    assert at(made.build({"top": "T"})).unreliability == close(0.1, 1e-15)


def test_the_remainder_of_fractions_is_kept_with_a_warning():
    model = template(*alone(tag("mod", 2.25, 1))).build()
    assert at(model).unreliability == 0.25
    assert "SCRAM first cuts them" in model.warnings[0]


def test_house_events_are_not_ranked():
    switch = define("house-event", "H", tag("constant", value="true"))
    made = template(gate("T", "and", "A", "H"), event("A", 0.1), switch).build()
    for model in (made, converted(made)):
        assert [row.name for row in importance(model, 0.0, Evaluator()).components] == ["A"]


def test_a_model_in_several_files(tmp_path):
    tree, data = tmp_path / "tree.xml", tmp_path / "data.xml"
    tree.write_text(document(gate("T", "and", "A", "B"), event("A", 0.1)))
    data.write_text(tag("opsa-mef", tag("model-data", "\n", event("B", 0.2))))
    assert at(relcalc.load(tree, with_files=[data])).unreliability == close(0.02, 1e-12)
    data.write_text(tag("opsa-mef", tag("model-data", "\n", event("A", 0.2))))
    with pytest.raises(
        InputError, match=r"data.xml:2:1: 'A' is defined twice, first on line 3 of .*tree.xml"
    ) as caught:
        relcalc.load(tree, with_files=[data])
    assert 'name="A"><float value="0.2"' in caught.value.problems[0].source_line


def test_one_of_several_top_gates_is_chosen():
    made = template(gate("T", "or", "A"), gate("U", "and", "A", "B"), event("A", 0.1), event("B", 0.2))
    with pytest.raises(InputError, match=r"tree.xml:3:1: the file has 2 top gates: T and U .*--set top=T"):
        made.build()
    assert at(made.build({"top": "U"})).unreliability == close(0.02, 1e-12)
    with pytest.raises(InputError, match="no gate 'A'"):
        made.build({"top": "A"})


def test_unused_definitions_are_named_and_labels_kept():
    model = template(
        gate("T", "or", "A"),
        event("A", tag("label", " a\n pump") + tag("abs", 0.5)),
        event("B", ""),
        define("parameter", "p", 1),
    ).build()
    assert model.warnings == ("B and p are defined but not used by the top event",)
    assert model.system.members[0].node.description == "a pump"


YEARLY = define("parameter", "r", 2, unit="years-1")


@pytest.mark.parametrize(
    ("definitions", "line", "words"),
    [
        ([gate("T", "not", "A", "A"), event("A", 0.1)], 2, "<not> takes 1 element"),
        ([gate("T", "cardinality", "A", min=1, max=0), event("A", 0.1)], 2, "no less than min"),
        (alone(tag("periodic-test", *[1] * 10, TIME)), 3, "11 arguments is not"),
        (alone(tag("periodic-test", 1, 0, 1, TIME)), 3, "test interval .* above 0"),
        (alone(tag("GLM", 2, 1, 1, TIME)), 3, "at most 1"),
        ([gate("T", "or", "X")], 2, "'X' is not defined.*--with FILE"),
        (alone(tag("histogram", 0, tag("bin", 1, 1))), 3, "<histogram> is not"),
        (alone(0.1, define("substitution", "s")), 4, "<define-substitution> is not"),
        (alone(tag("exponential", 1, tag("add", TIME, 5))), 3, "<add> of something that depends"),
        (alone(tag("exponential", TIME, TIME)), 3, "rate .* function of time"),
        (alone(tag("exp", tag("neg", TIME))), 3, "function of the mission time"),
        (alone(tag("exponential", tag("div", use("r"), 8760), TIME), YEARLY), 3, "converting it itself"),
        (alone(tag("exponential", use("r"), tag("div", TIME, 8760)), YEARLY), 3, "time .* has no unit"),
        (alone(tag("exponential", use("r"), 2), YEARLY), 3, "time .* has no unit"),
        (alone(tag("parameter", name="r", unit="hours-1"), YEARLY), 3, "its value is in years-1"),
        (alone(use("r"), YEARLY), 3, "needs a probability"),
        (alone(tag("exponential", 1)), 3, "takes 2 elements, not 1"),
        (alone(tag("exponential", -1, TIME)), 3, "negative"),
        (alone(tag("div", 1, 0)), 3, "no finite value"),
        (alone(1.5), 3, "not a probability"),
        (alone("0.5"), 3, "cannot hold text"),
        (alone(""), 3, "'A' has no probability"),
        (alone('<float value="0,5"/>'), 3, "decimal point"),
        (alone('<float value="0.5" unit="fit"/>'), 3, "no attribute 'unit'"),
        (alone("<flaot/>"), 3, "did you mean float"),
        (alone("<float>"), 3, "malformed: mismatched tag"),
        (alone(use("p"), define("parameter", "p", use("p"))), 4, "cycle: p -> p"),
        (alone(0.1, event("A", 0.2)), 4, "twice, first on line 3"),
        ([gate("T", "or", "G"), gate("G", "or", "T")], 2, "cycle: T -> G -> T"),
        ([gate("T", "atleast", "A", min=2), event("A", 0.1)], 2, "from 1 to 1"),
        ([define("gate", "T", tag("gate", name="A")), event("A", 0.1)], 2, "is a basic-event, not a gate"),
        ([gate("T", "or", "A"), define("component", "C", event("A", 0.1), role="private")], 2, "called 'FT.C.A'"),
        ([gate("T", "or", "A"), group(0.1, model="phi-factor")], 3, "levels of phi-factor"),
        ([gate("T", "or", "A"), group(0.1, level=3)], 3, "must be 2"),
        ([event("A", 0.1)], 1, "no gate"),
    ],
)
def test_refusals_are_named_and_located(definitions, line, words):
    with pytest.raises(InputError, match=words) as caught:
        template(*definitions).build()
    (problem,) = caught.value.problems
    assert problem.place[:2] == ("tree.xml", line)
    assert problem.source_line == document(*definitions).split("\n")[line - 1]


@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY a "x"><!ENTITY b "&a;&a;">]', '[<!ENTITY a SYSTEM "other.txt">]', 'SYSTEM "other.dtd"']
)
def test_entities_are_refused(doctype):
    with pytest.raises(InputError, match=r"tree.xml:1:\d+: a DOCTYPE"):
        read_bytes(f"<!DOCTYPE opsa-mef {doctype}>{document(*alone(0.1))}".encode(), "tree.xml")


def test_depth_is_limited():
    def chain(levels):
        return [*(gate(f"G{i}", "or", f"G{i + 1}") for i in range(levels - 1)), event(f"G{levels - 1}", 0.1)]

    assert failure(*chain(limits.NESTING)) == close(0.1, 1e-12)
    assert failure(*alone("<abs>" * 490 + '<float value="0.1"/>' + "</abs>" * 490)) == close(0.1, 1e-12)
    links = (define("parameter", f"p{i}", use(f"p{i + 1}") if i < 5000 else 0.1) for i in range(5001))
    assert failure(*alone(use("p0"), *links)) == close(0.1, 1e-12)
    for definitions in chain(5000), alone("<abs>" * 100_000):
        with pytest.raises(InputError, match="nested more than"):
            template(*definitions)


@pytest.mark.parametrize(
    ("declared", "saved"),
    [("UTF-8", "utf-8-sig"), ("UTF-8", "utf-16"), ("UTF-16", "utf-8"), ("UTF-8", "cp1252"), ("IBM850", "cp850")],
)
def test_encodings(declared, saved):
    text = f'<?xml version="1.0" encoding="{declared}"?>\n<!DOCTYPE opsa-mef>\n'
    text += document(gate("Süd", "or", "A"), event("A", 0.1))
    system = read_bytes(text.replace("\n", "\r\n").encode(saved))[0].build().system
    assert (system.name, system.place.line) == ("Süd", 4)


def test_the_first_failure_of_tested_events_beside_one_that_fails_the_tree_alone():
    events = event("A", tag("exponential", 1e-3, TIME)), event("B", tag("periodic-test", 2e-3, 100, 100, TIME))
    gates = gate("T", "or", "A", "G", "H"), gate("G", "and", "B", "C"), gate("H", "and", "B", "D")
    found = failure(*gates, *events, event("C", 0.1), event("D", 0.2), time=250)
    assert found == close(1 - math.exp(-0.25) * (1 + 0.28 * math.expm1(-0.5)), 1e-9)


def test_a_tree_without_probabilities_has_cut_sets_and_nothing_else():
    tree = gate("T", "or", "A", "G"), gate("G", "and", "B", "C"), event("A", ""), event("B", 0.1), event("C", "")
    found = relcalc.cut_sets(io.StringIO(document(*tree)), at=1)
    assert [(row.components, row.probability) for row in found.cut_sets] == [(("A",), None), (("B", "C"), None)]
    assert "gives none for A and C" in found.warnings[-1]
    (read := template(*tree)).logic()
    with pytest.raises(InputError, match="'A' has no probability"):
        read.build()
