"""What every kind of worker shares: tasks go out a few at a time, and outcomes come back in order."""

import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol, TypeVar

from relcalc._version import __version__
from relcalc.errors import RelcalcError

Future = TypeVar("Future", bound="Cancellable")


class WorkerError(RelcalcError):
    """The processes or the cluster that were to do the work could not."""


class Cancellable(Protocol):
    def cancel(self) -> object: ...


class _Call:
    """Unpickling this makes the call. A scheduler then sees only bytes and `pickle.loads`, and needs no relcalc."""

    def __init__(self, work: bytes, task: object) -> None:
        self._arguments = __version__, work, pickle.dumps(task)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[str, bytes, bytes]]:
        return _perform, self._arguments


def _perform(version: str, work: bytes, task: bytes) -> Any:
    if version != __version__:
        raise WorkerError(f"a worker has relcalc {__version__}, but this is {version}: install the same on both")
    return pickle.loads(work)(pickle.loads(task))


def stream(
    work: Callable[[Any], Any],
    tasks: Iterable[Any],
    submit: Callable[[bytes], Future],
    outcome: Callable[[Future], Any],
    in_flight: Callable[[], int],
) -> Iterator[Any]:
    """`submit` starts `pickle.loads` of its bytes somewhere, and `outcome` waits for what that gives."""
    try:
        packed = pickle.dumps(work)
    except RecursionError:  # the deepest models cannot be sent, but the outcomes are the same anywhere
        yield from map(work, tasks)
        return
    pending: deque[Future] = deque()
    try:
        for task in tasks:
            pending.append(submit(pickle.dumps(_Call(packed, task))))
            while len(pending) >= in_flight():
                yield outcome(pending.popleft())
        while pending:
            yield outcome(pending.popleft())
    finally:
        for future in pending:
            future.cancel()
