"""MATLAB's .mat files, up to version 7."""

import io
import json
import re
import struct
import subprocess
import sys
import time
import zlib
from contextlib import suppress
from math import prod
from typing import Any

import numpy as np

from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.processes import python_child, python_environment
from oocsat._domain.threads import Background
from oocsat._formats.reading.arrays import MAX_CELLS, add_rows
from oocsat._formats.reading.draft import Draft
from oocsat._formats.reading.hints import Hints
from oocsat._formats.reading.workbooks import only_part

OWN_HEADER, HEADER_TEXT = "MATLAB 5.0 MAT-file: ", 116

_SETTINGS = ("w", "lambda_a", "forbid_differences")  # vectors that oocsat saves beside the code
_MOST_MAT_BYTES = 10 * MAX_CELLS
_MOST_MAT_MEMORY = 2_000_000_000
_MOST_MAT_SECONDS = 30
_POLL_SECONDS = 0.02
_HAS_MEMORY_LIMITS = sys.platform == "linux"  # elsewhere, the parent watches the child
_TOO_LARGE = {"error": f"its variables are past the limit of {MAX_CELLS:,} entries. Save the code alone"}
_V4_HEADER, _V5_HEADER, _COMPRESSED, _CLASS_AT = 20, 128, 15, 16
_NO_MATRICES = (2, 3, 4, 16, 17)  # the classes of a struct, an object, text, a function handle, and a string or table


def is_mat(data: bytes) -> bool:
    """Version 4 has no mark. It starts with a type, two sizes, a flag for complex numbers, and a name's length."""
    if data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI"):
        return True
    for order in "<>" if len(data) > _V4_HEADER else "":
        kind, _, _, is_complex, length = struct.unpack_from(f"{order}5I", data)
        name = data[_V4_HEADER : _V4_HEADER + min(length, 65)]
        if re.fullmatch(r"[01]0[0-5][0-2]", f"{kind:04}") and is_complex < 2 and re.fullmatch(rb"\w{1,63}\0", name):
            return True
    return False


def parse_mat(data: bytes, hints: Hints) -> Draft:
    """SciPy's reader can crash the interpreter on a damaged file, so it runs in a process of its own, under caps."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("it is a version 7.3 .mat file. Save it in MATLAB with the option -v7")
    found = _read_in_a_child(data)
    if "error" in found:
        raise LimitError(found["error"])
    is_own = data.startswith(f"{OWN_HEADER}size=".encode())
    return draft_of(found, hints, data[len(OWN_HEADER) : HEADER_TEXT].decode(errors="replace") if is_own else "")


def draft_of(found: dict[str, Any], hints: Hints, own_header: str = "") -> Draft:
    """Take one of the `matrices` as the code, and the `scalars` as statements."""
    is_own = bool(own_header)
    lists = {name: found["matrices"].pop(name)[0] for name in _SETTINGS if is_own and name in found["matrices"]}
    if is_own and not found["matrices"]:  # the code is empty, or one bit
        found["matrices"]["C"] = [[found["scalars"].pop("C")] if "C" in found["scalars"] else []]
    if not found["matrices"]:
        raise InputError("it holds no matrix of numbers. Tables, structs and strings are not read: save the code alone")
    name = only_part(list(found["matrices"]), hints.sheet, "variable")
    draft = Draft(f"the MATLAB variable {name}", hints=hints)
    if is_own:
        draft.take_statements(f"# {own_header}", 0)
    for key, values in ({key: [value] for key, value in found["scalars"].items()} | lists).items():
        draft.take_statements(f"{key} = " + ",".join(f"{value:.12g}" for value in values), 0)
    rows = found["matrices"][name]
    add_rows(draft, np.array(rows) if rows[0] and isinstance(rows[0][0], list) else rows, usual_axis=2)
    return draft


def _read_in_a_child(data: bytes) -> dict[str, Any]:
    environment, deadline = python_environment() | {"OPENBLAS_NUM_THREADS": "1"}, time.monotonic() + _MOST_MAT_SECONDS
    with python_child(["-m", __name__], subprocess.PIPE, environment) as child:
        talk = Background("oocsat-mat", lambda: child.communicate(data)[0]).start()
        while not talk.wait(_POLL_SECONDS):
            if time.monotonic() > deadline:
                raise LimitError(f"it cannot be read within {_MOST_MAT_SECONDS} s. Save the code alone")
            if not _HAS_MEMORY_LIMITS and _memory_of(child.pid) > _MOST_MAT_MEMORY:
                return _TOO_LARGE
    if child.returncode:
        raise InputError("it is not a whole .mat file. Save it again in MATLAB with the option -v7")
    return json.loads(talk.result())


def _memory_of(process: int) -> int:
    """With its children: on Windows, a virtual environment's Python is a launcher."""
    import psutil

    try:
        first = psutil.Process(process)
        return sum(each.memory_info().rss for each in (first, *first.children(recursive=True)))
    except psutil.Error:  # it has just ended
        return 0


def _matrices_only(data: bytes) -> bytes | None:
    """The file without its strings, tables, structs and function handles, which SciPy may fail on.

    From version 7 each variable is compressed, and its header does not tell what lies inside its cells. So the answer
    is None if they unpack too far.
    """
    if not data.startswith(b"MATLAB"):
        return data
    order, at, room = "<" if data[126:128] == b"IM" else ">", _V5_HEADER, _MOST_MAT_BYTES
    kept = [data[:_V5_HEADER]]
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}2I", data, at)
        variable = unpacked = data[at : at + 8 + size]
        if len(variable) < 8 + size:
            raise ValueError("it is cut short")
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(variable[8:], room)
            if (room := room - len(unpacked)) <= 0:
                return None
        if struct.unpack_from(f"{order}I", unpacked, _CLASS_AT)[0] & 0xFF not in _NO_MATRICES:
            kept.append(variable)
        at += 8 + size
    return b"".join(kept)


def _entries(value: Any) -> int:
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.size + sum(map(_entries, value.flat))
    return prod(getattr(value, "shape", (0,)))


def _mat_contents(file: bytes) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    if (data := _matrices_only(file)) is None or sum(
        prod(shape) for _, shape, _ in whosmat(io.BytesIO(data))
    ) > MAX_CELLS:
        return _TOO_LARGE
    variables = {name: value for name, value in loadmat(io.BytesIO(data)).items() if not name.startswith("__")}
    if sum(map(_entries, variables.values())) > MAX_CELLS:
        return _TOO_LARGE
    matrices, scalars = {}, {}
    for name, value in variables.items():
        array = value.toarray() if hasattr(value, "toarray") else np.asarray(value)
        if array.dtype == object and all(np.asarray(cell).dtype.kind in "biuf" for cell in array.flat):
            shapes = {np.shape(cell) for cell in array.flat}  # it is a cell array of codewords
            are_matrices = len(shapes) == 1 and sorted(min(shapes))[-2:][0] > 1 and len(min(shapes)) == 2
            cells = [np.ravel(cell).tolist() for cell in array.flat]
            if are_matrices:
                is_bits = np.isin(cells, (0, 1)).all()
                cells = np.stack(list(array.flat), axis=2 if is_bits else 0).tolist()
            matrices[name] = cells
        elif array.dtype.kind in "biuf" and array.size == 1:
            scalars[name] = float(array.item())
        elif array.dtype.kind in "biuf" and array.ndim in (2, 3) and array.size:
            matrices[name] = array.tolist()
    return {"matrices": {name: rows for name, rows in matrices.items() if rows}, "scalars": scalars}


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MAT_MEMORY, _MOST_MAT_MEMORY))
    try:
        print(json.dumps(_mat_contents(sys.stdin.buffer.read())))
    except MemoryError:
        print(json.dumps(_TOO_LARGE))
