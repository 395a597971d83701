"""Phrases that error messages share."""

from collections.abc import Collection, Iterable
from itertools import islice

_MOST_LISTED = 25
_MOST_COMPARED = 2000  # keeps a file with very many names and very many errors quick to refuse
_LONGEST_QUOTED = 60


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a misspelling of."""
    from difflib import get_close_matches

    spellings = {name.casefold()[:_LONGEST_QUOTED]: name for name in islice(known, _MOST_COMPARED)}
    matches = get_close_matches(word.casefold()[:_LONGEST_QUOTED], spellings, n=1, cutoff=0.65)
    return spellings[matches[0]] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str | None:
    match = closest(word, known)
    return None if match is None else f"did you mean {match}?"


def listed(words: Collection[str], last: str = "and") -> str:
    """`a, b and c`."""
    shown = list(islice(words, _MOST_LISTED))
    if len(words) > len(shown):
        shown.append(f"{len(words) - len(shown)} more")
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def quoted(text: str) -> str:
    """The user's text, short and on one line."""
    text = " ".join(text[: 2 * _LONGEST_QUOTED].split())
    return f"'{text}'" if len(text) <= _LONGEST_QUOTED else f"'{text[:_LONGEST_QUOTED]}...'"
