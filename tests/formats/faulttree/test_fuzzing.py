"""A damaged file gives a model, which can be written and read back, or an error with its place."""

import random
import re

import pytest

from relcalc import limits
from relcalc.errors import InputError
from relcalc.formats.reader import read_bytes, read_text
from relcalc.formats.yaml.writer import to_yaml
from relcalc.model.queries import sharing

GALILEO = """toplevel "T"; // the top
"T" 2of4 "G" "S" "H" "A";
"G" and "A" "B" "F";
"H" vot2 "B" "C" "W";
"S" wsp "P" "M";
"M" or "Q" "R";
"F" fdep "H" "A" "C"; /* a cycle */
"A" lambda=0.5 dorm=1;
"B" prob=0.25;
"C" mean=1 stddev=2;
"W" shape=2 rate=1/3;
"P" lambda=1 phases=2;
"Q" lambda=2 dorm=0.5 repair=0;
"R" lambda=3 dorm=0.5;
"""
DYNAMIC = """toplevel "T";
"T" 2of3 "G" "S" "U";
"G" pand "A" "H";
"H" por-excl "B" "C";
"S" wsp "P" "N" "X";
"N" csp "Q" "R";
"U" hsp "V" "X";
"D" pdep=0.25 "H" "Q" "V";
"K" seq "A" "P";
"M" mutex "C" "R";
"A" lambda=0.5; "B" prob=0.25; "C" lambda=2; "P" lambda=1 phases=2; "V" lambda=1;
"Q" lambda=2 dorm=0.5; "R" lambda=3 dorm=0; "X" lambda=1 dorm=0.1;
"""
OPEN_PSA = """<?xml version="1.0" encoding="ISO-8859-1"?>
<opsa-mef name="M"><define-fault-tree name="FT"><label>A tree</label>
<define-gate name="T"><atleast min="2"><gate name="K.G"/><event name="A"/><event name="P"/><gate name="N"/>
</atleast></define-gate>
<define-gate name="N"><cardinality min="1" max="2"><xor><event name="U"/><not><event name="V"/></not></xor>
<imply><event name="X"/><event name="Y"/></imply><nand><event name="Z"/><event name="A"/></nand></cardinality>
</define-gate>
<define-basic-event name="U"><GLM><float value="0.1"/><float value="0.01"/><float value="2"/>
<system-mission-time/></GLM>
</define-basic-event><define-basic-event name="V"><periodic-test><float value="0.01"/><float value="2"/>
<float value="100"/><float value="50"/><float value="420"/></periodic-test></define-basic-event>
<define-CCF-group name="D" model="MGL"><members><basic-event name="X"/><basic-event name="Y"/><basic-event name="Z"/>
</members><distribution><mul><float value="1e-6"/><system-mission-time/></mul></distribution>
<factors><factor level="2"><float value="0.1"/></factor><factor><float value="0.3"/></factor></factors>
</define-CCF-group>
<define-component name="K" role="private">
<define-gate name="G"><or><and><event name="A"/><house-event name="H"/></and><event name="Q"/></or></define-gate>
</define-component>
<define-house-event name="H"><constant value="true"/></define-house-event>
<define-basic-event name="A"><Weibull><parameter name="s"/><int value="2"/><float value="0"/>
<system-mission-time unit="hours"/></Weibull></define-basic-event>
<define-CCF-group name="C" model="beta-factor"><members><basic-event name="P"/><basic-event name="Q"/></members>
<distribution><exponential><parameter name="r"/><mul><int value="2"/><system-mission-time/></mul></exponential>
</distribution><factors><factor level="2"><float value="0.1"/></factor></factors></define-CCF-group>
</define-fault-tree><model-data>
<define-parameter name="s" unit="years"><float value="3"/></define-parameter>
<define-parameter name="r"><ite><bool value="true"/><div><pi/><float value="1e3"/></div>
<gamma-deviate><float value="1"/><float value="2"/></gamma-deviate></ite></define-parameter>
</model-data></opsa-mef>
"""
NUMBERS = ["0", "1", "2", "-1", "0.5", "1e300", "1e-300", "1e999", "nan", "1/0", "9" * 30]
WORDS = {
    "tree.dft": ["csp", "hsp", "or", "pand", "0of0", "repair", "cov", "toplevel", "param", "/*", "\0", "²"],
    "tree.xml": [
        "sub",
        "exp",
        "neg",
        "pow",
        "mod",
        "log",
        "switch",
        "case",
        "not",
        "fit",
        "idna",
        "&a;",
        "é",
        "",
        "iff",
        "nor",
        "GLM",
        "periodic-test",
        "alpha-factor",
        "phi-factor",
    ],
}
WORDS["dynamic.dft"] = ["seq", "mutex", "fdep", "pdep", "por", "pand<", "spare", "and", "phases", "prob"]
SAMPLES = {"tree.dft": GALILEO, "dynamic.dft": DYNAMIC, "tree.xml": OPEN_PSA}


def damaged(file, chance):
    text = SAMPLES[file]
    for _ in range(chance.choice([1, 1, 2, 4])):
        pattern = chance.choice([r'"\w*"', r"[\w-]+", r"(?<![\w.])[\d.]+", r"<[^<>]*/>|\w+=\S*\w", r".*\n", r"(?s)."])
        if not (matches := list(re.finditer(pattern, text))):
            continue
        old, other = chance.choice(matches), chance.choice(matches)[0]
        novel = chance.choice(NUMBERS if old[0][0].isdigit() else WORDS[file])
        new = chance.choice([other, other, novel, "", old[0] + other])
        # Replacing everywhere renames both ends of a tag.
        text = text.replace(old[0], new) if chance.random() < 0.2 else text[: old.start()] + new + text[old.end() :]
    return text.encode(chance.choice(["utf-8"] * 8 + ["utf-16", "latin-1"]), "replace")


def is_read(data, file):
    try:
        model = read_bytes(data, file)[0].build()
    except InputError as error:
        assert error.problems and all(problem.place for problem in error.problems), data
        return False
    sharing.check(model.system)
    again = read_text(to_yaml(model), "written.yaml")[0].build()
    assert len(set(again.system.walk())) == len(set(model.system.walk())), data
    return True


@pytest.mark.parametrize("file", SAMPLES)
def test_damage_gives_a_model_or_a_located_error(file):
    chance = random.Random(1)
    assert is_read(SAMPLES[file].encode(), file)
    tries = 300 if file == "dynamic.dft" else 1000
    assert 0.03 < sum(is_read(damaged(file, chance), file) for _ in range(tries)) / tries < 0.97


@pytest.mark.parametrize("file", SAMPLES)
def test_size_is_limited(file, monkeypatch):
    monkeypatch.setattr(limits, "FAULT_TREE_WORDS", 20)
    with pytest.raises(InputError, match=rf"{file}:\d+:\d+: the fault tree is too large"):
        read_bytes(SAMPLES[file].encode(), file)
