"""Numbers, arithmetic, units and parameters."""

import pickle

import pytest

from relcalc.errors import InputError
from relcalc.formats.quantities import options
from relcalc.formats.reader import read_text
from relcalc.model.laws import Exponential

PARAMETERS = "parameters: {life: 7 years, n: 3, rate: 1 / $life}\n"


def cost(text, model):
    return float(*options.objective(text, model, parameters_first=True).steps)


def build(text, **overrides):
    (template,) = read_text(text)
    return template.build(overrides)


def life(text, unit="hours"):
    return build(f"time_unit: {unit}\n{PARAMETERS}system:\n  fixed:\n    time: {text}").system.body.time


def rate(text, unit="hours"):
    return build(f"time_unit: {unit}\n{PARAMETERS}system:\n  exponential:\n    rate: {text}").system.body.rate


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("1e-6", 1e-6), ("1E3", 1000), ("1_000", 1000), (".5", 0.5), ("5.", 5), ("+5", 5), ("010", 10), ("'12'", 12),
        ("1/8", 0.125), ("95%", 0.95), ("95 %", 0.95), ("2 + 3 * 4", 14), ("(2 + 3) * 4", 20), ("10 - 4 - 3", 3),
        ("2**3**2", 512), ("-2**2 + 5", 1), ("2**-1", 0.5), ("2^3", 8), ("9**0.5", 3), ("0.1 + 0.2", 0.3),
        ("2 × 10⁻³", 0.002), ("1e−3", 0.001), ("!!float 4", 4),
        ("36 h", 36), ("36h", 36), ("36\xa0h", 36), ("90 min", 1.5), ("1800 s", 0.5), ("2 Days", 48), ("1 week", 168),
        ("1 month", 730), ("7 YEARS", 61320), ("1/2 year", 4380), ("10**6 h", 1e6), ("1 d + 6 h", 30),
        ("1/(500 FIT)", 2e6), ("$n", 3), ("$n days", 72), ("2 * $life", 122640), ("$life + 1", 61321),
        ("1 / $rate", 61320), ("(4 h**2)**0.5", 2), ("1.2 million hours", 1.2e6),
    ],
)  # fmt: skip
def test_times(text, hours):
    assert life(text) == hours


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("0", 0), ("500 FIT", 5e-7), ("3 fpmh", 3e-6), ("0.02 /year", 0.02 / 8760), ("2e-6 per hour", 2e-6),
        ("1e-6/h", 1e-6), ("1e-6 1/h", 1e-6), ("1e-6 h^-1", 1e-6), ("1/(7 years)", 1 / 61320), ("1/7 years", 1 / 61320),
        ("5 per 1000 h", 0.005), ("3 failures per day", 0.125), ("2%/year", 0.02 / 8760), ("$rate", 1 / 61320),
        ("2 per million hours", 2e-6), ("3 failures/billion h", 3e-9), ("4 per 2 thousand hrs", 0.002),
    ],
)  # fmt: skip
def test_rates(text, per_hour):
    assert rate(text) == pytest.approx(per_hour, rel=3e-16, abs=0)


def test_values_are_converted_to_the_time_unit():
    assert life("17520 h", "Years") == 2
    assert rate("1000 FIT", "yr") == 8.76e-3
    assert build("time_unit: Yr\nsystem: {fixed: {time: 1}}").time_unit == "years"


def test_a_label_is_its_own_unit():
    model = build(
        "time_unit: flight cycles\nsystem: {exponential: {rate: 2 per 1000 flight cycles}, age: 1 flight cycle}"
    )
    assert (model.time_unit, model.system.body, model.system.age) == ("flight cycles", Exponential(0.002), 1)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("5 FIT", "is a rate, but a time"), ("$rate", "is a rate"), ("1 h + 1 FIT", "adds"), ("2 + 3 h", "adds"),
        ("2**(1 h)", "exponent"), ("5 m", "min or months"), ("5 yeers", "did you mean years"), ("1,5", "comma"),
        ("1,000", "comma"), ("1 000", "gap"), ("1:30", "clock"), ("3 1/2", "cannot read"), ("9**9**9", "too large"),
        ("1e400", "too large"), ("1e-400", "too small"), ("1e99999999999999999999", "too large"), (".inf", "finite"),
        ("nan", "finite"), ("1/0", "zero"), ("0**-1", "zero"), ("0/0", "no value"), ("(-8)**0.5", "no value"),
        ("-1", "at least 0"), ("life", r"write \$life"), ("$lif", "did you mean life"), ("(1", "ends too soon"),
        ("true", "not a number"), ("__import__('os')", "cannot read"), ("(" * 200 + "1" + ")" * 200, "deeply"),
        ("5 ms", "the units are"), ("1.2M hours", "the units are"), ("1h 30min", "add them up"),
        pytest.param("1+" * 6000 + "1", "too long", id="long"),
    ],
)  # fmt: skip
def test_what_is_not_a_time(text, complaint):
    with pytest.raises(InputError, match=complaint) as caught:
        life(text)
    (problem,) = caught.value.problems
    assert problem.place[1:] == (5, 11)


@pytest.mark.parametrize(("head", "complaint"), [("", "no time_unit"), ("time_unit: cycles\n", "cannot be converted")])
def test_a_unit_needs_a_time_unit_to_convert_to(head, complaint):
    with pytest.raises(InputError, match=complaint):
        build(head + "system: {fixed: {time: 5 h}}")


MODEL = "time_unit: hours\nparameters: {rate: 1 / $life, life: 2 days}\nsystem: {exponential: {rate: $rate}}"


def test_parameters_refer_to_each_other_in_any_order():
    assert read_text(MODEL)[0].parameters == ("rate", "life")
    assert build(MODEL).parameters == {"rate": 1 / 48, "life": 48}


@pytest.mark.parametrize(("life", "hours"), [(8, 8), (0.25, 0.25), ("1 week", 168), ("2 * $life", 96), ("2**3", 8)])
def test_an_override_reaches_what_depends_on_it(life, hours):
    assert build(MODEL, life=life).system.body == Exponential(1 / hours)


def test_a_bare_override_of_a_value_in_another_unit_is_remarked_on():
    (warning,) = build(MODEL, life="3").warnings
    assert "hours" in warning and "2 days" in warning
    assert not build(MODEL, life="3 days").warnings


@pytest.mark.parametrize(
    ("overrides", "complaint"),
    [
        ({"lif": 1}, "did you mean life"), ({"life": "5 FIT"}, "is a rate"), ({"life": float("nan")}, "finite"),
        ({"life": "1,5"}, "comma"), ({"life": "$rate"}, "cycle"), ({"life": 0}, "zero"),
        ({"life": None}, "not a number"),
    ],
)  # fmt: skip
def test_wrong_overrides(overrides, complaint):
    with pytest.raises(InputError, match=complaint):
        build(MODEL, **overrides)


def test_each_document_survives_pickling():
    templates = read_text(f"system: {{fixed: {{time: 1}}}}\n---\n{MODEL}")
    assert pickle.loads(pickle.dumps(templates[1])).build({"life": 4}).system.body == Exponential(0.25)


def test_options_use_the_models_units_and_parameters():
    model = build(MODEL)
    assert options.time(" 1 year", model) == 8760
    assert options.number("-$life / 2", model) == -24
    assert cost("3*life + $life", model) == 192
    assert [options.percent(text) for text in ("10", "10%", "B10", "0.1")] == [10, 10, 10, 0.1]


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (options.time, "-1"),
        (options.time, "1/h"),
        (options.number, "1/2 year"),
        (cost, "2*x"),
        (options.time, ""),
    ],
)
def test_wrong_options(read, text):
    with pytest.raises(InputError):
        read(text, build(MODEL))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("MTTF>=5", ("mttf", None, ">=", 5)),
        ("reliability(1 year) >= 0.99", ("reliability", 8760, ">=", 0.99)),
        ("R($life) ≥ 90%", ("reliability", 48, ">=", 0.9)),
        ("unreliability(1) < 1e-9", ("unreliability", 1, "<", 1e-9)),
        ("availability >= 99.99%", ("availability", None, ">=", 0.9999)),
        ("b(10) > 2 years", ("b", 10, ">", 17520)),
        ("B10 > 2", ("b", 10, ">", 2)),
        ("hazard(0) <= 500 FIT", ("hazard", 0, "<=", 5e-7)),
    ],
)
def test_requirements(text, meaning):
    found = options.requirement(text, build(MODEL))
    (measure, argument), (bound,) = found.left.lone_term, found.right.steps
    assert (measure.name, argument, found.relation, float(bound)) == meaning


@pytest.mark.parametrize(
    "text",
    [
        "mttf = 5",
        "mttf >",
        "1 < mttf < 2",
        "mtff > 1",
        "mttf(1) > 1",
        "reliability > 0.9",
        "availability > 99.9",
        "b(100) > 1",
        "mttf > 5 FIT",
    ],
)
def test_wrong_requirements(text):
    with pytest.raises(InputError):
        options.requirement(text, build(MODEL))
