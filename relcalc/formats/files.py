"""The bytes of an input file."""

import os

from relcalc import limits
from relcalc.errors import InputError, Problem
from relcalc.formats.hints import did_you_mean


def file_bytes(file: str) -> bytes:
    """At most one byte past the limit, so that the reader can refuse a file that is too large. Raises InputError."""
    try:
        with open(file, "rb") as stream:
            return stream.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError([Problem(f"cannot read {file}: {reason}", hint=_similar_file(file))]) from None


def _similar_file(file: str) -> str | None:
    folder, name = os.path.split(file)
    try:
        return did_you_mean(name, (other for other in os.listdir(folder or ".") if other != name))
    except (OSError, ValueError):
        return None
