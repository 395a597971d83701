"""Errors as compilers print them: the place, what is wrong, the source line, a caret and a hint."""

from relcalc.errors import Problem
from relcalc.rendering.text import Look, width_of

_INDENT = "    "
_CUT = "..."


def problem_lines(problem: Problem, look: Look) -> list[str]:
    # The first line is never wrapped: editors and grep read it as one.
    lead = f"{problem.place}:" if problem.place else "error:"
    lines = [f"{look.styled(look.shown(lead), 'red')} {look.shown(problem.message)}"]
    if problem.source_line and problem.source_line.strip():
        lines += _excerpt(problem.source_line.rstrip(), problem.place.column if problem.place else None, look)
    if problem.hint:
        lines += look.wrapped(f"hint: {problem.hint}", indent=_INDENT, hang="      ")
    return lines


def _excerpt(source: str, column: int | None, look: Look) -> list[str]:
    room = max(look.width - len(_INDENT) - 2 * len(_CUT), 20)
    position = min(max((column or 1) - 1, 0), len(source))
    start = max(0, min(position - room // 2, len(source) - room))
    before = (_CUT if start else "") + look.shown(source[start:position])
    after = look.shown(source[position : start + room]) + (_CUT if start + room < len(source) else "")
    caret = [_INDENT + " " * width_of(before) + look.styled("^", "red")] if column else []
    return [_INDENT + before + after, *caret]
