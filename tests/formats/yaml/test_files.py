"""Encodings, YAML's own features, JSON, and the limits on size."""

import gc
import json
import subprocess
import sys

import pytest
import yaml

from relcalc import limits
from relcalc.errors import InputError
from relcalc.formats.reader import read_bytes, read_text
from relcalc.formats.yaml import parsing
from relcalc.model.laws import Exponential, Fixed, Probability, Weibull

TEXT = "name: Kühlpumpe – 1\n\nsystem:  # the pump\n  weibull: {shape: 2, scale: 5}\n"
LEAF = "{fixed: {time: 1}}"


def build(text):
    return read_text(text)[0].build()


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(encoding, line_end):
    model = read_bytes(TEXT.replace("\n", line_end).encode(encoding))[0].build()
    assert (model.name, model.system.body, model.system.place.line) == ("Kühlpumpe – 1", Weibull(2, 5), 4)


def test_another_code_page_is_remarked_on():
    assert not read_bytes(TEXT.replace("Kühl", "Größt").encode("cp1252"))[0].build().warnings
    (warning,) = read_bytes(f"name: Насос\nsystem: {LEAF}".encode("cp1251"))[0].build().warnings
    assert "UTF-8" in warning


@pytest.mark.parametrize("data", [b"name: a\nsystem: \x81\x8d", b"\xff\xfen\x00\n\x00a"])
def test_bytes_that_are_not_text(data):
    with pytest.raises(InputError, match=r"<stdin>:2:\d+: .*UTF-8"):
        read_bytes(data)


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("  weibull", "\xa0\xa0weibull"),
        TEXT.replace("\n\n", "\n\t\n\t# a comment\n"),
        TEXT.replace(": ", ":\t"),
        TEXT.replace("ü", "u\u0308"),
        f"%YAML 1.2\n---\n{TEXT}...\n",
        f"---\n{TEXT}---\n",
        TEXT + "parameters:\nblocks:\nreport:\nrequire: []\n",
        TEXT + "\x1a",
    ],
)
def test_what_editors_leave_behind(text):
    assert (build(text).name, build(text).system.body) == ("Kühlpumpe – 1", Weibull(2, 5))


@pytest.mark.parametrize("style", [{"indent": "\t"}, {"separators": (",", ":")}])
def test_json(style):
    name = "a/b \\ud83d\\ude00 🛰"
    data = {
        "$schema": "s.json",
        "name": name,
        "description": None,
        "system": {"fixed": {"time": 1e-7}},
        "report": {"at": [1, 5]},
    }
    model = build(json.dumps(data, **style))
    assert (model.name, model.description, model.system.body, model.at) == (name, None, Fixed(1e-7), (1, 5))


def test_each_document_is_a_model():
    templates = read_text(f"system: {LEAF}\n---\n# nothing\n---\n{TEXT}")
    assert [template.build().system.place.line for template in templates] == [1, 8]


def test_aliases_and_merge_keys():
    system = build("""
system:
  series:
    - &first {weibull: &law {shape: 2, scale: 5}}
    - *first
    - weibull: {scale: 6, <<: *law}
    - weibull: {<<: [{shape: 3}, *law]}
""").system
    first, second, *others = (node for node, _ in system.members)
    assert first is second
    assert [node.body for node in others] == [Weibull(2, 6), Weibull(3, 5)]


@pytest.mark.parametrize(
    "text",
    [
        'toplevel "pump";\n"pump" lambda=0.5;\n',
        '<?xml version="1.0"?>\n<opsa-mef><define-fault-tree name="t"><define-gate name="top"><basic-event name="e"/>'
        '</define-gate><define-basic-event name="e"><float value="0.5"/></define-basic-event>'
        "</define-fault-tree></opsa-mef>",
    ],
    ids=["galileo", "openpsa"],
)
def test_a_fault_tree_is_known_by_its_content(text):
    for (template,) in (read_text(text), read_bytes(text.encode("utf-8-sig")), read_bytes(text.encode("utf-16"))):
        *_, leaf = template.build().system.walk()
        assert leaf.body in (Exponential(0.5), Probability(0.5, 0.5))


def test_reading_without_libyaml(monkeypatch):
    monkeypatch.setattr(parsing, "_Loader", yaml.BaseLoader)
    assert build(TEXT).system.body == Weibull(2, 5)


@pytest.mark.parametrize("use", ["b{}", "*b{}"])
def test_a_billion_leaves_are_a_few_nodes(use):
    levels = "".join(f"  b{i + 1}: &b{i + 1} {{series: [{', '.join([use.format(i)] * 10)}]}}\n" for i in range(9))
    assert len(list(build(f"blocks:\n  b0: &b0 {LEAF}\n{levels}system: b9").system.walk())) == 10


def inline(depth):
    return "system: " + "{series: {of: [" * (depth - 1) + LEAF + "]}}" * (depth - 1)


def through_blocks(depth):
    chain = "".join(f"  b{i + 1}: {{series: [{{use: b{i}, age: 0}}]}}\n" for i in range(1, depth))
    return f"blocks:\n  b1: {LEAF}\n{chain}system: b{depth}"


def through_aliases(depth):
    chain = "".join(f"  - &a{i + 1} {{series: [*a{i}]}}\n" for i in range(1, depth - 1))
    return f"system:\n  series:\n  - &a1 {LEAF}\n{chain}"


@pytest.mark.parametrize("nested", [inline, through_blocks, through_aliases])
def test_the_limit_on_nesting(nested):
    assert build(nested(limits.NESTING)).system.depth == limits.NESTING
    for depth in (limits.NESTING + 1, 5000):
        with pytest.raises(InputError, match="nested too deeply") as caught:
            build(nested(depth))
        assert len(caught.value.problems) == 1


@pytest.mark.parametrize("section", ["blocks", "parameters"])
def test_long_chains_of_names_are_refused(section):
    sign = "$" if section == "parameters" else ""
    with pytest.raises(InputError, match="deep"):
        build(f"system: a0\n{section}:\n" + "".join(f"  a{i}: {sign}a{i + 1}\n" for i in range(5000)))


@pytest.mark.parametrize(
    "members",
    [", ".join(["a"] * 1000), f"{{series: &list [{', '.join(['a'] * 100)}]}}" + ", {series: *list}" * 20],
    ids=["written", "aliased"],
)
def test_the_limit_on_values(monkeypatch, members):
    monkeypatch.setattr(limits, "FILE_VALUES", 1000)
    with pytest.raises(InputError, match="too large"):
        build(f"blocks: {{a: {LEAF}}}\nsystem: {{series: [{members}]}}")


def test_values_are_counted_before_any_is_built(monkeypatch):
    monkeypatch.setattr(limits, "FILE_VALUES", 1000)
    assert build(f"# {',' * 2000}\nsystem: {LEAF}").system.depth == 1
    monkeypatch.delattr("relcalc.formats.yaml.parsing._Composer")
    with pytest.raises(InputError, match="too large"):
        build("system:\n  series:\n" + "  - a\n" * 1000)


def test_the_limit_on_bytes(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(InputError, match="too large"):
        read_bytes(TEXT.encode())


def test_the_garbage_collector_is_left_running():
    with pytest.raises(InputError):
        build("system: nothing")
    assert gc.isenabled()


def test_reading_loads_no_heavy_library():
    program = (
        "import sys; from relcalc.formats.reader import read_text; from relcalc.formats.quantities import options;"
        "from relcalc.formats.yaml import schema;"
        f"read_text('system: {LEAF}')[0].build(); print({{'numpy', 'rich', 'scipy'}} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.strip() == "set()"
