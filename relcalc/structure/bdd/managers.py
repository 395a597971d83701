"""Running OxiDD: its managers, and a stack that is deep enough for it."""

import os
import threading
from collections.abc import Callable
from typing import TypeVar

_STACK = 64 << 20  # bytes: OxiDD recurses once for each variable
_STACK_SETTINGS = threading.Lock()

Result = TypeVar("Result")


def new_manager(kind: Callable[[int, int, int], Result], capacity: int) -> Result:
    """Unless told otherwise, a manager reserves 1 GB of stack for its worker thread."""
    with _STACK_SETTINGS:
        before = os.environ.get("OXIDD_STACK_SIZE")
        os.environ["OXIDD_STACK_SIZE"] = str(4 << 20)
        try:
            return kind(capacity, capacity // 4, 1)
        finally:
            if before is None:
                del os.environ["OXIDD_STACK_SIZE"]
            else:
                os.environ["OXIDD_STACK_SIZE"] = before


def with_deep_stack(work: Callable[[], Result]) -> Result:
    """OxiDD recurses on its caller's stack, and the main thread's may be as small as 1 MB."""
    results, errors = list[Result](), list[BaseException]()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run, daemon=True)  # so that Ctrl-C need not wait for it
    with _STACK_SETTINGS:
        before = threading.stack_size(_STACK)
        try:
            thread.start()
        finally:
            threading.stack_size(before)
    thread.join()
    if errors:
        raise errors[0]
    return results[0]
