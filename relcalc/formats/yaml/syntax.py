"""YAML's syntax errors, with the usual cause of each."""

import re

import yaml

from relcalc.errors import Place, Problem
from relcalc.formats.yaml.document import Source

_CAUSES = (  # a pattern for the parser's complaint, and the hint
    ("mapping values are not allowed", "check this line's indentation, and put text that holds ': ' in quotes"),
    ("could not find expected ':'", "a key needs a colon and a space after it"),
    ("alias|anchor", "put a value that begins with * or & in quotes; between [ ] or { }, write 2 * $a with its spaces"),
    (
        "flow (sequence|mapping|node)",
        "look for a missing comma or bracket; between [ ] or { }, text with , : [ or { needs quotes",
    ),
    ("escape", "between double quotes a backslash starts an escape; use single quotes"),
    ("quoted scalar", "close the quotation"),
    ("block scalar|cannot start any token", "put a value that begins with > | % @ or ` in quotes"),
    ("", "entries of one list or mapping must start in the same column"),
)
_STARTS_EARLIER = re.compile("simple key|quoted scalar")  # the parser notices these only on a later line


def explain(error: yaml.MarkedYAMLError, source: Source) -> Problem:
    complaint = f"{error.problem} {error.context or ''}".strip()
    mark = error.problem_mark
    if error.context_mark and (_STARTS_EARLIER.search(complaint) or not mark or _is_past_end(mark.line, source)):
        mark = error.context_mark
    place = source.place(mark) if mark else Place(source.file, 1, 1)
    if _is_past_end(place.line - 1, source):
        last = Source(source.file, source.text.rstrip()).lines
        place = Place(source.file, len(last), len(last[-1]) + 1)
    problem = source.problem(place, f"this is not valid YAML: {complaint}")
    if re.match(r" *\t", problem.source_line or ""):
        return source.problem(place, "this line is indented with a tab", "YAML is indented with spaces only")
    if re.search(r"(?m)^[ \t]*(```|//)", source.text):
        return problem._replace(hint="remove any lines of ```, and begin a comment with #")
    return problem._replace(hint=next(hint for pattern, hint in _CAUSES if re.search(pattern, complaint)))


def _is_past_end(line: int, source: Source) -> bool:
    return not any(map(str.strip, source.lines[line:]))
