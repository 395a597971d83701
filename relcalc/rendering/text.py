"""Text for a terminal: what it can show, and users' words made harmless."""

import math
import textwrap
import unicodedata
from typing import NamedTuple

_ASCII = str.maketrans({"±": "+/-", "×": "x", "├": "|", "└": "`", "│": "|", "─": "-"})
_STYLES = {"bold": "1", "dim": "2", "red": "1;31", "green": "32", "yellow": "33"}
# Control characters, line breaks, lone surrogates, and the marks that reverse the direction of what follows.
_UNSAFE_CATEGORIES = {"Cc", "Zl", "Zp", "Cs"}
_UNSAFE_DIRECTIONS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def printable(text: str) -> str:
    """One line that cannot steer a terminal: white space becomes spaces, and other controls their escapes."""
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character in "\t\r\n":
        return " "
    unsafe = (
        unicodedata.category(character) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(character) in _UNSAFE_DIRECTIONS
    )
    return ascii(character)[1:-1] if unsafe else character


def width_of(text: str) -> int:
    """The terminal cells that the text fills."""
    if text.isascii():
        return len(text)
    visible = (character for character in text if unicodedata.category(character) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in visible)


def shortened(text: str, width: int) -> str:
    """A name cut in the middle, since names mostly differ at their ends. Never for a figure."""
    if width_of(text[: 4 * width]) <= width and len(text) <= 4 * width:
        return text
    head = (width - 3) // 2
    return f"{_start(text, head)}...{_start(text[::-1], width - 3 - head)[::-1]}"


def _start(text: str, width: int) -> str:
    """As much of the text as fits."""
    text = text[:width]
    while width_of(text) > width:
        text = text[:-1]
    return text


def amount(number: int) -> str:
    """A count, which nested copies can make too large for a float."""
    return f"{number:,}" if number <= 10**15 else f"about 1e{round(math.log10(number))}"


def counted(number: int, noun: str) -> str:
    return f"{amount(number)} {noun}{'' if number == 1 else 's'}"


class Look(NamedTuple):
    """What an output stream can show."""

    width: int = 80
    encoding: str = "utf-8"
    colour: bool = False

    def shown(self, text: str) -> str:
        """The text as one harmless line, in characters that the stream has."""
        text = printable(text)
        if text.isascii() or self._encodes(text):
            return text
        plain = "".join(character if self._encodes(character) else character.translate(_ASCII) for character in text)
        return plain.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def styled(self, text: str, style: str | None) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self.colour and style and text else text

    def wrapped(self, text: str, style: str | None = None, indent: str = "", hang: str = "") -> list[str]:
        """A paragraph. Lines break only at spaces, so no figure is split."""
        text = self.shown(text)
        if not text.isascii():  # textwrap counts characters, so a wide one gets a filler, which shown text never holds
            text = "".join(each + "\0" if width_of(each) == 2 else each for each in text)
        lines = textwrap.wrap(
            text,
            self.width,
            initial_indent=indent,
            subsequent_indent=indent + hang,
            break_long_words=False,
            break_on_hyphens=False,
        )
        return [self.styled(line.replace("\0", ""), style) for line in lines]

    def _encodes(self, text: str) -> bool:
        try:
            text.encode(self.encoding)
        except UnicodeError:
            return False
        return True
