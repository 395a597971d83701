"""A quick count of a YAML text's values, so that one past the limit is refused before any of it is built."""

import yaml

from relcalc import limits

_PIECE = 4096  # characters


class _TooDeep(Exception):
    pass


class _Pieces:
    """The text as a stream. It breaks off among deep brackets, where the parser's time grows as their square."""

    def __init__(self, text: str, deepest: int) -> None:
        self._text, self._room, self._position = text, deepest, 0

    def read(self, size: int = _PIECE, /) -> str:
        piece = self._text[self._position : self._position + min(size, _PIECE)]
        self._position += len(piece)
        self._room -= piece.count("[") + piece.count("{") - piece.count("]") - piece.count("}")
        if self._room < 0:
            raise _TooDeep
        return piece


def is_surely_too_large(text: str, deepest: int) -> bool:
    """Whether the text is sure to be past the limit. If not, the values must still be counted while parsing."""
    # Nearly every value has one of these beside it, and a pair of them at most shares one.
    if not hasattr(yaml, "CBaseLoader") or 2 * sum(map(text.count, ":,[]{}\n")) <= limits.FILE_VALUES:
        return False
    try:
        events: int = yaml.CBaseLoader(_Pieces(text, deepest)).raw_parse()
    except (yaml.YAMLError, _TooDeep):
        return False
    return events > limits.FILE_VALUES
