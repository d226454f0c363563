"""How the kernel is compiled and cached."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite.ir import FunctionType
from numba.core import event
from numba.core.caching import FunctionCache
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernel allocates nothing, so it can do without reference counts (`_nrt`), which would cost more
# than the slips.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True}

_PLAIN_PYTHON = "film", "results", "run", "thresholds"  # modules from which the kernel takes nothing


def compiled(function: Function) -> Function:
    """For a function that only the kernel calls."""
    return _internal(function)


def inlined(function: Function) -> Function:
    """For a small one: a call would pass each array of the state as seven arguments."""
    return _internal(function, forceinline=True)


def _internal(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options, **_OPTIONS)(function)
    # Numba would compile it again for each constant argument, which makes the first start much slower.
    for_types = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: for_types(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(Function, dispatcher)


@intrinsic
def lesser(_context: Any, first: Any, second: Any) -> Any:
    """`min` of two floats, in a form that LLVM turns into vector instructions. The built-in is not."""

    def emit(_target: Any, builder: Any, _signature: Any, values: Any) -> Any:
        double = values[0].type
        minimum = builder.module.declare_intrinsic(
            "llvm.minnum", [double], FunctionType(double, [double] * 2)
        )
        return builder.call(minimum, values, fastmath=("nnan", "nsz"))

    return numba.float64(numba.float64, numba.float64), emit


@intrinsic
def added(_context: Any, total: Any, term: Any) -> Any:
    """`total + term` in a sum that may be taken in any order, and so by vector instructions."""

    def emit(_target: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.fadd(*values, flags=("reassoc", "nsz"))

    return numba.float64(numba.float64, numba.float64), emit


@intrinsic
def pick(_context: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """`if_true if condition else if_false` for integers, with no branch for the processor to mispredict."""

    def emit(_target: Any, builder: Any, _signature: Any, values: Any) -> Any:
        chosen = builder.select(*values)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return numba.int64(numba.boolean, numba.int64, numba.int64), emit


def entry_point(function: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Make `function` callable from Python, cached on disk wherever Numba can write."""
    sources = sorted(path for path in Path(__file__).parent.glob("*.py") if path.stem not in _PLAIN_PYTHON)
    version = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    global _wrapped
    _wrapped = numba.njit(inline="always", **_OPTIONS)(function)  # or it would be optimised twice

    def kernel(state: Any, request: Any) -> Any:
        # Numba notices edits to this file only, but its cache key does cover closed-over values.
        _ = version
        return _wrapped(state, request)

    dispatcher = numba.njit(**_OPTIONS)(kernel)
    with suppress(RuntimeError):  # neither the package's nor the user's cache directory is writable
        dispatcher._cache = _ForgivingCache(kernel)
    event.register("numba:compile", _Announcer(dispatcher))
    return cast(Callable[[Any, Any], Any], dispatcher)


_wrapped: Callable[[Any, Any], Any]


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """Numba's own ends the run when a file is damaged or cannot be written. A cache only saves time."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            _say(f"The kernel's cache in {self.cache_path} is damaged, and will be replaced.")
            self._delete_index()
            return None

    def save_overload(self, signature: Any, kernel: Any) -> None:
        try:
            super().save_overload(signature, kernel)
        except Exception as error:
            reason = error.strerror if isinstance(error, OSError) else repr(error)
            _say(f"Cannot save the kernel in {self.cache_path}: {reason}. The next start compiles it again.")
            # The index is written first, and may now point to the file of an older kernel.
            self._delete_index()

    def _delete_index(self) -> None:
        with suppress(OSError):
            Path(self._cache_file._index_path).unlink()


def _say(message: str) -> None:
    with suppress(OSError):  # it may go to a file on the same full disk
        print(message, file=sys.stderr, flush=True)


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, dispatcher: object) -> None:
        self.dispatcher = dispatcher

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self.dispatcher:
            _say("Compiling the simulation kernel. Later starts skip this.")

    def on_end(self, ended: Any) -> None:
        pass
