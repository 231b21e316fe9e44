"""The decorators for compiled code."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import overload, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Strict arithmetic. Where kernels call each other, the optimizer treats a fresh callee and a
# cached one differently, and any freedom would let a first run differ from the second.
_OPTIONS: dict[str, Any] = {"fastmath": False, "error_model": "numpy"}

#: Loosely typed, because a decorated function is called without its first argument.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = numba_intrinsic


def vectorized_kernel(function: Function) -> Function:
    """Compile a plain loop. Sums may be reordered, but infinities and NaN keep their meaning."""
    return kernel(function, fastmath={"contract", "reassoc", "nsz"})


def kernel(function: Function, **options: Any) -> Function:
    """Compile `function`, and cache it on disk wherever numba finds a writable folder.

    numba renews a cache only when the function's own file changes. So the cache is named after
    every file that can go into the machine code.
    """
    function.__qualname__ += f"_{_digest(function.__module__)}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS | options)(function))
    except RuntimeError:  # neither the package nor the user's cache folder is writable
        return cast(Function, numba.njit(**_OPTIONS | options)(function))


def jitable(function: Function) -> Function:
    """A function that is compiled into any kernel that calls it, and is plain Python otherwise."""
    return register_jitable(**_OPTIONS)(function)


def compiled_as(function: Callable[..., Any]) -> Callable[[Function], Function]:
    """Register the decorated function as the implementation of `function` in compiled code."""

    def register(body: Function) -> Function:
        overload(function, jit_options=cast(Any, _OPTIONS))(wraps(body)(lambda *_: body))
        return body

    return register


def compiled_method(name: str) -> Callable[[Function], Function]:
    """In compiled code, replace the decorated function by the method `name` of its first argument,
    a named tuple."""

    def register(function: Function) -> Function:
        def method_of(owner: Any, *_: Any) -> Any:
            return getattr(owner.instance_class, name)

        overload(function, jit_options=cast(Any, _OPTIONS), strict=False)(method_of)
        return function

    return register


@cache
def _digest(name: str) -> str:
    """A hash of a module's source, and of the package's modules that it imports, recursively."""
    names = [name]
    for module in map(sys.modules.__getitem__, names):
        for value in list(vars(module).values()):
            home = (
                value.__name__
                if isinstance(value, ModuleType)
                else getattr(value, "__module__", "")
            )
            if str(home).startswith("nodeelim.") and home not in names:
                names.append(home)
    sources = (Path(str(sys.modules[name].__file__)).read_bytes() for name in sorted(names))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:12]
