"""The symbols of the Fault Tree Handbook (NUREG-0492), and those in common use for dynamic gates."""

from enum import Enum

from relcalc.rendering.report.markup import Markup, tag

HEIGHT = 32  # each hangs from (0, 0), and is about as wide

_AND = "M-17,32V16A17,16 0 0 1 17,16V32Z"
_OR = "M-18,32Q0,23 18,32Q18,10 0,0Q-18,10 -18,32Z"
_BLOCK = "M-23,0H23V32H-23Z"


class Symbol(Enum):
    """Its outline, the word inside it, and what it means."""

    OR = _OR, "", "OR: any input"
    AND = _AND, "", "AND: all inputs"
    VOTE = _OR, "", "Vote: at least so many inputs"
    NOT = "M0,0a4,4 0 0 1 0,8a4,4 0 0 1 0,-8M0,8L15,32H-15Z", "", "NOT: while its input has not occurred"
    PRIORITY_AND = f"{_AND}M-17,27H17", "", "Priority AND: all inputs, in their order"
    PRIORITY_OR = f"{_OR}M-17,26Q0,17 17,26", "", "Priority OR: the first input, before any other"
    SPARE = f"{_BLOCK}M-23,22H23M-8,22V32", "SPARE", "Spare: the first input runs, and the others wait in order"
    DEPENDENCY = "M-16,0H23V32H-16L-27,16Z", "", "Dependency: the first input fails the others"
    SEQUENCE = f"{_BLOCK}M-14,24H14l-5,-3m5,3l-5,3", "SEQ", "Sequence: the inputs can occur only in their order"
    EXCLUSION = _BLOCK, "MUTEX", "Exclusion: at most one input can occur"
    BASIC = "M0,0a14,14 0 0 1 0,28a14,14 0 0 1 0,-28Z", "", "Basic event"
    HOUSE = "M0,0L14,11V28H-14V11Z", "", "House event: set to true or false"
    TRANSFER = "M0,0L17,28H-17Z", "", "Transfer: drawn on the sheet of this number"
    UNDEVELOPED = "M0,0L18,14L0,28L-18,14Z", "", "Not drawn further; 'relcalc check --full' lists all"

    @property
    def meaning(self) -> str:
        return self.value[2]

    @property
    def is_ordered(self) -> bool:
        """Whether the order of its inputs matters."""
        return self in (Symbol.PRIORITY_AND, Symbol.PRIORITY_OR, Symbol.SPARE, Symbol.DEPENDENCY, Symbol.SEQUENCE)

    def drawn(self, x: float, y: float, mark: str = "", look: str = "", scale: float = 1.0) -> Markup:
        outline, word, _ = self.value
        baseline = 16 if word and self is not Symbol.EXCLUSION else 24 if self is Symbol.TRANSFER else 21
        words = tag("text", mark or word, y=baseline, look="role middle") if mark or word else ""
        place = f"translate({x:g} {y:g})" + f" scale({scale:g})" * (scale != 1)
        return tag("g", tag("path", d=outline), words, transform=place, look=f"symbol {look}".strip())
