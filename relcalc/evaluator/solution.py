"""A node's answer, with what went into it."""

from collections.abc import Iterator
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from relcalc.availability.base import Availability
from relcalc.backends.protocol import Backend, Fit, Question, Sampling
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.transforms.clamped import clamped
from relcalc.model.node import Node

Answer = TypeVar("Answer")


class Solution(NamedTuple, Generic[Answer]):
    """A Lifetime or an Availability. All fields after `backend` speak for the whole subtree."""

    answer: Answer
    backend: str
    backends: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    fits: tuple[Fit, ...] = ()
    approximate: bool = False


class Walk(Protocol):
    """What a context needs of the evaluator."""

    sampling: Sampling

    def solution(self, node: Node, question: Question) -> Solution[Any]: ...

    def claimants(self, node: Node, question: Question) -> Iterator[Backend]: ...


class SolveContext:
    """The `Context` of one back end on one node. It collects the warnings and fits of the members' solutions."""

    __slots__ = (
        "_approximate",
        "_backend",
        "_backends",
        "_clamp",
        "_fits",
        "_walk",
        "_warnings",
        "end",
        "has_range",
        "question",
    )

    def __init__(self, walk: Walk, question: Question, backend: str) -> None:
        self.has_range = False  # some member's life is known only to lie between two bounds
        self.end: int | None = None  # the index of the bound, in `Lifetime.ends`, that stands for each such life
        self._walk, self.question, self._backend = walk, question, backend
        self._clamp = self._approximate = False
        self._backends: tuple[str, ...] = ()
        self._warnings: dict[str, None] = {}
        self._fits: dict[Fit, None] = {}

    @property
    def sampling(self) -> Sampling:
        return self._walk.sampling

    def lifetime(self, node: Node) -> Lifetime:
        lifetime: Lifetime = self.answer(node, Question.FIRST_FAILURE)
        if lifetime.ends:
            self.has_range = True
            lifetime = lifetime if self.end is None else lifetime.ends[self.end]
        return clamped(lifetime) if self._clamp else lifetime

    def availability(self, node: Node, *, over_time: bool = False) -> Availability:
        long_run = self.question is Question.LONG_RUN and not over_time
        availability: Availability = self.answer(node, Question.LONG_RUN if long_run else Question.AVAILABILITY)
        return availability

    def answer(self, node: Node, question: Question) -> Any:
        answer, _, backends, warnings, fits, approximate = self._walk.solution(node, question)
        self._backends = _union(self._backends, backends)
        if warnings or approximate:
            self._warnings.update(dict.fromkeys(warnings))
            self._fits.update(dict.fromkeys(fits))
            self._approximate |= approximate
        return answer

    def delegate(self, node: Node, *, clamp_members: bool) -> tuple[str, Lifetime]:
        self._clamp = clamp_members
        for backend in self._walk.claimants(node, self.question):
            if backend.name != self._backend:
                return backend.name, backend.first_failure(node, self)
        raise UnsolvableError(
            f"--method {self._backend} does not solve a {node.kind} like this", hint="use --method auto"
        )

    def credit(self, backend: str) -> None:
        self._backend = backend

    def warn(self, message: str) -> None:
        self._warnings[message] = None

    def fitted(self, fit: Fit) -> None:
        self._fits[fit] = None
        self._approximate = True

    def solution(self, answer: Answer, *, approximate: bool = False) -> Solution[Answer]:
        # Results list the back ends of the first failure, and those that availability needs beyond its formulas.
        listed = self.question is Question.FIRST_FAILURE or self._backend != "exact"
        backends = _union((self._backend,) if listed else (), self._backends)
        notes = tuple(self._warnings), tuple(self._fits), approximate or self._approximate
        return Solution(answer, self._backend, backends, *notes)


def _union(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    if first == second or not (first and second):
        return first or second
    return tuple(dict.fromkeys(first + second))
