"""Priority groups, pooled spares and items shared among spares, against closed forms and integrals."""

import json
import math

import mpmath
import pytest
from support import close

import relcalc
from relcalc import limits
from relcalc.errors import InputError, UnsolvableError
from relcalc.formats.reader import read_text
from relcalc.formats.yaml.writer import to_yaml


def unit(rate=1, **more):
    return {"exponential": {"rate": rate}, **more}


def weibull(shape, scale):
    return {"weibull": {"shape": shape, "scale": scale}}


def model(system, **blocks):
    return read_text(json.dumps({"blocks": blocks, "system": system}), "model.yaml")[0].build()


def solved(system, at=(1,), method="exact", **blocks):
    samples = {"samples": 20_000} if method == "montecarlo" else {}
    return relcalc.evaluate(model(system, **blocks), at=list(at), percentiles=[], method=method, **samples)


def galileo(text, **options):
    return relcalc.evaluate(read_text(f"toplevel T; {text}", "tree.dft")[0].build(), percentiles=[], **options)


def test_a_long_sequence_of_events_is_an_erlang_life():
    names = [f"E{at}" for at in range(59)] + ["T"]
    result = galileo(f"S seq {' '.join(names)};" + "".join(f"{name} lambda=1;" for name in names), at=[1])
    assert result.at[0].unreliability == close(float(mpmath.gammainc(60, 0, 1, regularized=True)), 1e-9)


@pytest.mark.parametrize("time", [1e-9, 1.5])
def test_priority_groups_of_weibull_lives(time):
    members = [weibull(2, 1), weibull(0.5, 3)]
    both, one = (solved({kind: members}, [time]).at[0] for kind in ("priority_and", "priority_or"))
    end = mpmath.sqrt(mpmath.mpf(time) / 3)  # in the second's cumulative hazard
    ordered = mpmath.quad(lambda u: -mpmath.expm1(-9 * (end * u) ** 4) / end**4 * mpmath.exp(-end * u), [0, 1])
    alone = mpmath.quad(lambda u: 2 * u * mpmath.exp(-((time * u) ** 2) - end * mpmath.sqrt(u)), [0, 1])
    assert both.unreliability == close(float(ordered * end**5), 1e-9)
    assert one.unreliability == close(float(alone * time**2), 1e-9)


@pytest.mark.parametrize("members", [[unit(1), unit(1e-14)], [weibull(2, 1), weibull(2, 1e7)]])
def test_a_rare_wrong_order_keeps_its_digits(members):
    assert solved({"priority_or": members}, [1000]).at[0].reliability == close(1e-14, 1e-9)


@pytest.mark.parametrize("member", [unit(), weibull(3, 1)])
def test_like_members_fail_in_order_once_in_n_factorial(member):
    assert solved({"priority_and": {"n": 4, "of": member}}).at[0].unreliability == close(math.expm1(-1) ** 4 / 24, 1e-9)


def test_an_order_that_cannot_go_wrong_has_a_mean():
    members = [{"uniform": {"min": 0, "max": 1}}, {"uniform": {"min": 2, "max": 4}}]
    assert solved({"priority_and": members}).mttf == close(3, 1e-9)


@pytest.mark.parametrize("method", ["exact", "montecarlo"])
@pytest.mark.parametrize("kind", ["priority_and", "priority_or"])
@pytest.mark.parametrize("strict", [False, True])
def test_ties_count_unless_strict(method, kind, strict):
    clocks = {kind: {"of": [{"fixed": {"time": 0.3}}, {"fixed": {"time": 0.1}, "installed_at": 0.2}], "strict": strict}}
    one_cause = {kind: {"of": [{"series": ["cause", unit(0)]}, "cause"], "strict": strict}}
    assert solved(clocks, method=method).at[0].unreliability == (not strict)
    assert solved(one_cause, [99], method, cause=unit(shared=True)).at[0].unreliability == (not strict)


SUPPLY, POOLED = unit(0.5, shared=True), unit(3, pooled=True)
LINE = {"series": ["supply", unit()]}
BLOCKS = {"supply": SUPPLY, "spare": POOLED, "engine": unit(3, pooled=True, start=0.9)}


def _with_engine():
    """Two groups in series, each of a unit, the pooled engine, and a spare of its own that starts half of the time."""
    both_on_spares = 1 / 2
    one_on_its_spare = 1 / 2 + 0.5 * 0.5 * both_on_spares
    engine_and_spare = 1 / 4 + 3 / 4 * 0.5 * both_on_spares
    engine_and_unit = 1 / 4 + 3 / 4 * 0.5 * one_on_its_spare + 1 / 4 * 0.5 * engine_and_spare
    return 1 / 2 + 0.9 * engine_and_unit + 0.1 * 0.5 * one_on_its_spare


@pytest.mark.parametrize(
    ("system", "mean"),
    [
        ({"standby": [LINE, LINE]}, 1 / 1.5 + 1 / 1.5**2),
        ({"standby": {"of": [LINE, LINE], "switch": 0.5}}, 1 / 1.5 + 0.5 / 1.5**2),
        ({"standby": [unit(), LINE, "supply"]}, 1 + 2 / 1.5),
        ({"standby": [LINE, LINE, unit(2)]}, 1 / 1.5 + 1 / 1.5**2 + 1 / 2),
        ({"series": ["supply", {"standby": [unit(), LINE]}]}, 1 / 1.5 + 1 / 1.5**2),
        ({"cold_spare": {"k": 2, "n": 3, "of": LINE, "spare": unit()}}, 1 / 3.5 + 3 / 3.5 * (1 / 2.5 + 2 / 2.5 / 2.5)),
        ({"parallel": [{"standby": [unit(1), "spare"]}, {"standby": [unit(2), "spare"]}]}, 19 / 15),
        ({"series": {"n": 40, "of": {"standby": [unit(), "spare"]}}}, 1 / 40 + 1 / 42),
        ({"series": {"n": 2, "of": {"standby": {"of": [unit(), "spare"], "dormancy": 0.5}}}}, 1 / 2 + 2 / 3.5 / 4),
        ({"series": {"n": 2, "of": {"cold_spare": {"k": 2, "of": unit(), "spare": "spare"}}}}, 1 / 4 + 1 / 6),
        ({"series": {"n": 2, "of": {"standby": [unit(), "engine"]}}}, 1 / 2 + 0.9 / 4),
        ({"series": {"n": 2, "of": {"standby": [unit(), "engine", unit(start=0.5)]}}}, _with_engine()),
        # The supply fails the first and the last member, and the last has no switch-over once it has.
        ({"standby": {"of": [LINE, unit(), LINE], "switch": 0.5}}, 1 / 1.5 + 0.5 + 0.25 / 1.5**3),
    ],
)
def test_items_and_spares_that_groups_share(system, mean):
    assert solved(system, **BLOCKS).mttf == close(mean, 1e-9)
    simulated = solved(system, method="montecarlo", **BLOCKS)
    assert abs(simulated.mttf - mean) <= 2 * simulated.accuracy.mttf_error
    written = model(system, **BLOCKS)
    assert read_text(to_yaml(written), "again.yaml")[0].build().system == written.system


@pytest.mark.parametrize(("rates", "mean"), [((1, 1), 2 + 1 / 3), ((1, 0), math.inf)])
def test_the_first_group_gets_a_spare_that_two_need_at_once(rates, mean):
    first, second = ({"standby": ["supply", "spare", *[unit(0)] * (not rate)]} for rate in rates)
    assert solved({"series": [first, {"parallel": [second, unit(0)]}]}, **BLOCKS).mttf == close(2 + 1 / 3, 1e-9)
    assert solved({"parallel": [first, second]}, **BLOCKS).mttf == close(mean, 1e-9)


WEARING = {"series": ["supply", {"gamma": {"shape": 0.5, "rate": 1}}]}


@pytest.mark.parametrize(
    ("system", "mean"),
    [
        ({"standby": [WEARING, WEARING, unit(2)]}, 1 / 1.5 + 1 / 2),
        ({"series": ["supply", {"standby": [WEARING["series"][1], WEARING]}]}, 1 / 1.5),
    ],
)
def test_a_supply_that_can_go_in_series_is_exact_for_any_law(system, mean):
    assert solved(system, **BLOCKS).mttf == close(mean, 1e-9)


def test_other_laws_are_simulated():
    system = {"series": {"n": 2, "of": {"standby": [{"fixed": {"time": 1}, "name": "clock"}, "spare"]}}}
    result = solved(system, method="auto", **BLOCKS)
    assert result.mttf == close(1, 1e-12)
    assert "'clock' has no exponential" in " ".join(result.warnings)


def test_a_range_reaches_both_orders():
    result = galileo("T or P D; P pand B C; F fdep A B C; A lambda=1; B lambda=0; C lambda=0; D lambda=1;", at=[1])
    (point,) = result.at
    assert (point.reliability - point.error, point.reliability + point.error) == close(
        (math.exp(-2), math.exp(-1)), 1e-9
    )
    assert result.mttf == close(0.75, 1e-9)
    assert result.accuracy.mttf_error == pytest.approx(0.25, rel=1e-3)  # an error is itself integrated only roughly
    assert "reach 'P'" in result.warnings[0]


def test_a_dormant_gate_claims_but_starts_nothing():
    events = "".join(f"{name} lambda=0.5 dorm=0.3;" for name in "IJK")
    # Until I fails, J and K fail at 0.15 each; then one of them runs at 0.5.
    one, both = 2 + 0.5 / 0.65 * 2, 1 / 0.65 + 2
    assert galileo(f"T wsp I B; B wsp J K; {events}").mttf == close((1 + 0.5 * both + 0.3 * one) / 0.8, 1e-9)


def test_a_trigger_waits_in_a_spare_gate_that_does_not_feed_the_top_event():
    assert galileo("T lambda=0; F fdep B T; G csp A B; A lambda=1; B lambda=2;").mttf == close(1.5, 1e-9)


def test_many_fixed_probabilities_under_a_shared_spare_take_one_draw():
    names = [f"A{i}" for i in range(30)]
    text = f"T or G H; G csp P M; H csp Q M; M or Z {' '.join(names)}; F fdep X Z; Z lambda=0; X lambda=1;"
    text += "P lambda=1; Q lambda=1;" + "".join(f"{name} prob=0.01;" for name in names)
    assert galileo(text, method="exact").mttf == close(1 / 2 + 0.99**30 * 2 / 3 / 2, 1e-9)


def test_a_sequence_stops_the_clock_of_any_law():
    assert galileo("T and A B; S seq A B; A shape=1 rate=2; B shape=2 rate=1;").mttf == close(
        2 + math.pi**0.5 / 2, 1e-9
    )


def test_the_limit_on_states_is_named(monkeypatch):
    monkeypatch.setattr(limits, "DYNAMIC_STATES", 20)
    system = {"parallel": [{"standby": [unit(rate), "spare"]} for rate in range(1, 8)]}
    with pytest.raises(UnsolvableError, match="over 20 states"):
        solved(system, **BLOCKS)


WAITS = {"standby": [unit(), "spare"]}


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ({"series": [WAITS, "spare"]}, "does not wait as a spare"),
        ({"series": [WAITS, {"standby": {"of": [unit(), "spare"], "dormancy": 1}}]}, "two clocks"),
        ({"standby": [WAITS, WAITS]}, "two clocks"),
        ({"series": [WAITS, {"standby": {"of": [unit(), "spare"], "switch": 0.5}}]}, "with these settings"),
        ({"choice": [WAITS, WAITS]}, "cannot follow choice"),
        ({"series": [WAITS, {"standby": [unit(repair=unit()), "spare"]}]}, "with repair"),
    ],
)
def test_what_has_no_rule_is_refused(system, words):
    with pytest.raises(UnsolvableError, match=words):
        solved(system, **BLOCKS)


def tree(**keys):
    return {"dynamic_tree": {"top": "a", "events": ["a", "b"], **keys}}


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ({"priority_and": ["a", unit(repair=unit())]}, "stays failed"),
        ({"standby": ["a", unit(pooled=True)]}, "only on a block"),
        (tree(top="c"), "no event or gate"),
        (tree(events=["a", "a"]), "two events"),
        (tree(events=["a", unit()]), "needs a name"),
        (tree(gates=[{"name": "g", "or": ["h"]}, {"name": "h", "and": ["g"]}]), "cycle"),
        (tree(gates=[{"name": "g", "or": ["a"], "strict": True}]), "priority gate"),
        (tree(gates=[{"name": "g", "at_least": 2, "of": ["a"]}]), "more than"),
        (tree(gates=[{"name": name, "spare": ["a", "b"]} for name in "gh"]), "start on"),
        (tree(waiting=[{"events": ["b"], "until": "a"}]), "no input of a spare gate"),
        (tree(gates=[{"name": "g", "or": ["b"]}], dependencies=[{"trigger": "a", "fails": ["g"]}]), "is a gate"),
        (tree(sequences=[["a", "b"]], simultaneous=True), "one by one"),
    ],
)
def test_bad_input_is_named(system, words):
    with pytest.raises(InputError, match=words):
        model(system, a=unit(), b=unit())
