"""Text to a valid model, or to all of its errors."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Number
from typing import Any

from relcalc import limits
from relcalc.errors import InputError, Problem
from relcalc.formats.decoding import decode, encoding_warnings, tidy
from relcalc.formats.files import file_bytes
from relcalc.formats.template import Template

_FORMATS = {".dft": "galileo", ".xml": "openpsa", ".yaml": "yaml", ".yml": "yaml", ".json": "yaml"}
_TOP_LEVEL = re.compile(r"""(?im)^[ \t]*toplevel[ \t]+["\w][^\n:]*;""")


def read_file(path: str | os.PathLike[str], others: Sequence[str] = ()) -> list[Template]:
    """One template for each document of a model file, or for a fault tree. `others` add to an Open-PSA model."""
    return read_bytes(file_bytes(os.fspath(path)), os.fspath(path), others)


def read_bytes(data: bytes, file: str = "<stdin>", others: Sequence[str] = ()) -> list[Template]:
    _check_size(len(data), file)
    if _format(file, data[:1000].decode("latin-1").strip("\xef\xbb\xbf\xfe\xff\0")) == "openpsa":
        return _read_openpsa(data, file, others)  # XML declares its own encoding
    return _read(file, decode(data, file), others, encoding_warnings(data, file))


def read_text(text: str, file: str = "<text>", others: Sequence[str] = ()) -> list[Template]:
    _check_size(len(text), file)
    return _read(file, text, others)


def read_mapping(data: Mapping[str, Any], others: Sequence[str] = ()) -> list[Template]:
    """A model as Python data. Its errors are placed in its JSON text."""
    import json

    def plain(value: object) -> object:
        if isinstance(value, Mapping):
            return dict(value)
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, Iterable) and not isinstance(value, bytes):  # such as an array
            return list(value)
        if isinstance(value, Number):
            return str(value)
        raise TypeError(f"it holds a value of type {type(value).__name__}")

    pieces, size = [], 0
    try:
        for piece in json.JSONEncoder(ensure_ascii=False, indent=1, default=plain).iterencode(data):
            pieces.append(piece)
            _check_size(size := size + len(piece), "the mapping")  # a part that is used twice is written twice
    except (TypeError, ValueError, RecursionError) as error:
        hint = "a model is made of mappings, lists, text and numbers"
        raise InputError([Problem(f"the mapping is not a model: {error}", hint=hint)]) from None
    return read_text("".join(pieces), "<mapping>", others)


def _read(file: str, text: str, others: Sequence[str], warnings: tuple[str, ...] = ()) -> list[Template]:
    text = tidy(text)
    kind = _format(file, text)
    if kind == "openpsa":
        return _read_openpsa(re.sub(r"^\s*<\?xml[^>\n]*\?>", "", text).encode(errors="replace"), file, others)
    if others:
        raise InputError(f"--with adds files to an Open-PSA model, but {file} is not one")
    if kind == "galileo":
        from relcalc.formats.galileo.reader import galileo_template

        return [galileo_template(text, file)]
    from relcalc.formats.yaml.document import Source
    from relcalc.formats.yaml.models import read_yaml

    return read_yaml(Source(file, text, warnings))


def _read_openpsa(data: bytes, file: str, others: Sequence[str]) -> list[Template]:
    from relcalc.formats.faulttree.reader import read_openpsa

    contents = dict[str, bytes]()
    for other in others:
        contents[other] = file_bytes(other)
        _check_size(len(data) + sum(map(len, contents.values())), f"{file} with {other}")
    return [read_openpsa(data, file, contents)]


def _format(file: str, text: str) -> str:
    """By the file's suffix or, failing that, by its content."""
    if known := _FORMATS.get(os.path.splitext(file)[1].lower()):
        return known
    if re.match(r"\s*<(?!<)", text):
        return "openpsa"
    return "galileo" if _TOP_LEVEL.search(text) else "yaml"


def _check_size(size: int, file: str) -> None:
    if size > limits.FILE_BYTES:
        hint = "name repeated parts under blocks, and write identical ones with n or count"
        raise InputError([Problem(f"{file} is too large: the limit is {limits.FILE_BYTES // 10**6} MB", hint=hint)])
