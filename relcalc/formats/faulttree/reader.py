"""Fault trees from other tools. What a model cannot hold exactly is refused by name and line."""

from collections.abc import Mapping
from dataclasses import replace

from relcalc.formats.decoding import tidy
from relcalc.formats.faulttree.findings import Findings
from relcalc.formats.galileo.reader import model_of
from relcalc.formats.openpsa.reader import OpenPsaTemplate
from relcalc.formats.openpsa.tags import xml_text
from relcalc.formats.template import FixedTemplate, Template
from relcalc.model.recursion import allow_deep_trees


def read_galileo(text: str, file: str) -> Template:
    allow_deep_trees()
    findings = Findings(tidy(text), file)
    with findings.reported():
        model = model_of(findings)
    return FixedTemplate(replace(model, is_fault_tree=True))


def read_openpsa(data: bytes, file: str, others: Mapping[str, bytes]) -> Template:
    return OpenPsaTemplate(xml_text(data, file), file, {name: xml_text(each, name) for name, each in others.items()})
