"""Fault trees from other tools. What a model cannot hold exactly is refused by name and line."""

from relcalc.model.recursion import allow_deep_trees
from relcalc.reading.decoding import tidy
from relcalc.reading.faulttree.findings import Findings
from relcalc.reading.faulttree.galileo import model_of
from relcalc.reading.faulttree.openpsa import OpenPsaTemplate
from relcalc.reading.faulttree.openpsa.tags import xml_text
from relcalc.reading.template import FixedTemplate, Template


def read_galileo(text: str, file: str) -> Template:
    allow_deep_trees()
    findings = Findings(tidy(text), file)
    with findings.reported():
        model = model_of(findings)
    return FixedTemplate(model)


def read_openpsa(data: bytes, file: str) -> Template:
    return OpenPsaTemplate(xml_text(data, file), file)
