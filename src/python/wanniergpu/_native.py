"""The functions of wanniergpu.h."""
from __future__ import annotations

import ctypes
import functools
import json
import math
import os
import queue
import threading
import warnings
import weakref
from typing import Any, Callable, Mapping, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, ObstructedError, UnresolvedError, WannierError, WannierWarning

Array = NDArray[Any]
REAL, COMPLEX, TEXT = range(3)
ERRORS: dict[int, type[WannierError]] = {2: InputError, 3: ObstructedError, 4: UnresolvedError}
CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_int32, ctypes.c_double, ctypes.c_double)


class Progress(NamedTuple):
    """How far a calculation has come: the spread in Å² while minimising, or the share of a mesh that is done."""

    stage: str
    iteration: int
    spread: float | None
    fraction: float | None


Watcher = Optional[Callable[[Progress], object]]


class Described(ctypes.Structure):
    _fields_ = [("type", ctypes.c_int32), ("rank", ctypes.c_int32), ("shape", ctypes.c_int64 * 4), ("values", ctypes.c_void_p)]


@functools.lru_cache(maxsize=None)
def loaded() -> tuple[ctypes.CDLL, int]:
    """The library, and the process that loaded it."""
    native = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "lib", "libwanniergpu.so"))
    native.wanniergpu_new.restype = ctypes.c_void_p
    native.wanniergpu_error.restype = ctypes.c_char_p
    return native, os.getpid()


def library() -> ctypes.CDLL:
    native, process = loaded()
    if process != os.getpid():
        if native.wanniergpu_after_fork() != 0:
            raise WannierError("The library cannot be loaded again after fork. Use the start method 'spawn'.")
        loaded.cache_clear()
    return loaded()[0]


def free(handle: ctypes.c_void_p, process: int) -> None:
    if process == os.getpid():
        library().wanniergpu_free(handle)


def arguments(options: Mapping[str, object]) -> str:
    """Keyword arguments as options of the command line: `max_iterations=5` is `--max-iterations=5`."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is None or isinstance(value, (bool, np.bool_)):
            words += [flag] if value else []
        elif name in ("frozen", "outer") and isinstance(value, (tuple, list)):
            words.append(f"{flag}=" + ":".join("" if end is None else str(end) for end in value))
        elif name == "bands" and not isinstance(value, str):
            if not isinstance(value, range) or value.step != 1:
                raise InputError(f"bands must be a range that counts from 0, such as range(4), or text such as '1-4', but is {value!r}.")
            words.append(f"{flag}={value.start + 1}-{value.stop}")
        elif isinstance(value, Mapping):
            words += [f"{flag}={key}={number}" for key, number in value.items()]
        else:
            words += [f"{flag}={item}" for item in (value if isinstance(value, (tuple, list, np.ndarray)) else [value])]
    return "\n".join(words)


class Data:
    """Named values on the native side. One that is None is left out."""

    def __init__(self, **values: object) -> None:
        self._handle = ctypes.c_void_p(library().wanniergpu_new())
        weakref.finalize(self, free, self._handle, os.getpid()).atexit = False
        for name, value in values.items():
            if value is not None:
                self._set(name, value)

    def __contains__(self, name: str) -> bool:
        return bool(library().wanniergpu_get(self._handle, name.encode(), ctypes.byref(Described())) == 0)

    def __getitem__(self, name: str) -> Array:
        found = self._get(name)
        array = np.empty(found.shape[:found.rank], float if found.type == REAL else complex)
        ctypes.memmove(array.ctypes.data, found.values, array.nbytes)
        return array

    def text(self, name: str) -> str:
        return ctypes.string_at(self._get(name).values).decode()

    def summary(self) -> dict[str, Any]:
        return dict(json.loads(self.text("summary"))) if "summary" in self else {}

    def run(self, task: str, progress: Watcher = None) -> Data:
        """Works on another thread, so that this one can take Ctrl-C and call `progress`. An exception here cancels the work."""
        events: queue.SimpleQueue[Progress | list[Any]] = queue.SimpleQueue()

        def report(_: int, stage: bytes, iteration: int, spread: float, fraction: float) -> None:
            events.put(Progress(stage.decode(), iteration, *(None if math.isnan(x) else x for x in (spread, fraction))))

        def work() -> None:
            status = library().wanniergpu_run(self._handle, task.encode(), CALLBACK(report) if progress else None, None)
            events.put([status, library().wanniergpu_error().decode()])

        worker = threading.Thread(target=work, daemon=True)
        worker.start()
        try:
            while isinstance(event := events.get(), Progress):
                if progress:
                    progress(event)
        except BaseException:
            library().wanniergpu_cancel(self._handle)
            raise
        finally:
            worker.join()
        if event[0] != 0:
            raise ERRORS.get(event[0], WannierError)(event[1], self.summary())
        return self

    def warn(self) -> Data:
        for warning in self.summary()["warnings"]:
            warnings.warn(warning, WannierWarning, stacklevel=3)
        return self

    def _set(self, name: str, value: object) -> None:
        if isinstance(value, (str, os.PathLike)):
            array, kind = np.frombuffer(os.fsencode(value) + b"\0", np.uint8), TEXT
        else:
            array = numbers(name, value)
            kind = COMPLEX if np.iscomplexobj(array) else REAL
        described = Described(kind, array.ndim, (ctypes.c_int64 * 4)(*array.shape[:4]), array.ctypes.data)
        self._check(library().wanniergpu_set(self._handle, name.encode(), ctypes.byref(described)))

    def _get(self, name: str) -> Described:
        found = Described()
        self._check(library().wanniergpu_get(self._handle, name.encode(), ctypes.byref(found)))
        return found

    @staticmethod
    def _check(status: int) -> None:
        if status != 0:
            raise ERRORS.get(status, WannierError)(library().wanniergpu_error().decode())


def numbers(name: str, value: Any) -> Array:
    """Any numbers, in any order of memory, as doubles in C's order."""
    try:
        array = np.asarray(value)
    except ValueError as fault:
        raise InputError(f"'{name}' must be an array of numbers: {fault}") from None
    if array.dtype.kind not in "biufc" or np.any(getattr(value, "mask", False) if isinstance(value, np.ndarray) else False):
        raise InputError(f"'{name}' must be an array of numbers with none masked, but its type is {array.dtype}.")
    return np.asarray(array, complex if array.dtype.kind == "c" else float, order="C")


def atoms_of(atoms: Any) -> dict[str, object]:
    return {"symbols": "\n".join(str(symbol) for symbol, _ in atoms), "atoms": [position for _, position in atoms]} if len(atoms) else {}
