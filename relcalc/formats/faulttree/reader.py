"""Fault trees from other tools. What a model cannot hold exactly is refused by name and line."""

from collections.abc import Mapping

from relcalc.formats.openpsa.reader import OpenPsaTemplate
from relcalc.formats.openpsa.tags import xml_text
from relcalc.formats.template import Template


def read_openpsa(data: bytes, file: str, others: Mapping[str, bytes]) -> Template:
    return OpenPsaTemplate(xml_text(data, file), file, {name: xml_text(each, name) for name, each in others.items()})
