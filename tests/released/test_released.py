"""The released interface: names, options and keys stay, and figures stay within their errors.

This is the one kind of test whose expected values are relcalc's own. They show that nothing has changed, not that
anything is right. record.py made them from the release, with a copy of each of its specs. What the release refused is
not recorded, and what it left undefined may gain a value.
"""

import json
import re
from pathlib import Path

import pytest
from released.record import options, output

import relcalc

INTERFACE, *SPECS = map(json.loads, (Path(__file__).parent / "recording.jsonl").read_text("utf-8").splitlines())
CASES = {f"{each['name']}: {command}": (each, command) for each in SPECS for command in each["answers"]}

TARGET = 1e-7  # the relative accuracy that relcalc promises for a calculated figure
ROUNDING = 1e-12  # absolute, for figures that are 0 but for rounding
MAY_CHANGE = re.compile(r".*error.*|backends?|warnings|summary|seconds|samples")  # these keys need only be there
ERROR_OF = {
    "mttf": "mttf_error",
    "mtbf": "mtbf_error",
    "mttr": "mttr_error",
    "mean_up_time": "mtbf_error",
    "availability": "availability_error",
    "unavailability": "availability_error",
    "reliability": "error",
    "unreliability": "error",
    "time": "error",
}


def error_of(key, record):
    return (record | record.get("accuracy", {})).get(ERROR_OF.get(key)) if "problem" not in record else None


def differences(old, new, simulated, path=""):
    """The places at which the mapping `new` breaks with `old`."""
    for key, was in old.items():
        place = f"{path}/{key}"
        if key not in new:
            yield f"{place} is gone"
        elif was is None or MAY_CHANGE.fullmatch(str(key)):
            continue
        elif isinstance(was, dict) and isinstance(new[key], dict):
            yield from differences(was, new[key], simulated, place)
        elif isinstance(was, list) and isinstance(new[key], list) and len(was) == len(new[key]):
            yield from differences(dict(enumerate(was)), dict(enumerate(new[key])), simulated, place)
        elif not agrees(key, old, new, simulated):
            yield f"{place} was {was}, and is {new[key]}"


def agrees(key, old, new, simulated):
    was, now, error = old[key], new[key], error_of(key, old)
    if not isinstance(was, float) or not isinstance(now, float):
        return was == now or (simulated and isinstance(was, float) and error is None)
    if simulated:  # two samples' 95% intervals; a figure without one can only be there
        return error is None or abs(now - was) <= 2 * (error + min(error_of(key, new) or 0, 3 * error))
    near_zero = ROUNDING if key in ("skewness", "slope") else 0
    return abs(now - was) <= TARGET * abs(was) + 2 * (error or 0) + near_zero


@pytest.mark.parametrize(("recorded", "command"), CASES.values(), ids=CASES)
def test_a_released_spec_gives_what_it_gave(recorded, command):
    old, new = {"output": recorded["answers"][command]}, {"output": output(command, recorded["spec"])}
    assert not list(differences(old, new, simulated="montecarlo" in command))


def test_names_and_options_stay():
    assert set(INTERFACE["names"]) <= set(relcalc.__all__)
    now = options()
    assert all(set(flags) <= set(now[command]) for command, flags in INTERFACE["options"].items())


def test_a_change_is_noticed():
    old = {"mttf": 1.0, "mttr": None, "sd": 2.0, "at": [{"reliability": 0.5, "error": 0.01}]}
    new = {"mttf": 1.000001, "mttr": 3.0, "at": [{"reliability": 0.6, "error": 9.0}]}
    assert len(list(differences(old, new, simulated=False))) == 3
    assert len(list(differences(old, new, simulated=True))) == 2
