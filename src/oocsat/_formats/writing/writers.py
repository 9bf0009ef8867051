"""One function per format. Each writes what the reader needs, so the file reads back with no flag."""

import io
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from oocsat._domain.arguments import FORMATS, choice
from oocsat._domain.errors import InputError, LimitError
from oocsat._domain.result import SCHEMA
from oocsat._domain.sequences import as_sequence
from oocsat._domain.structure import Structure
from oocsat._formats.paths import descriptor_of
from oocsat._formats.reading.arrays import MAX_CELLS
from oocsat._formats.reading.matlab import HEADER_TEXT, OWN_HEADER
from oocsat._formats.stored import Reading, StoredSet, document_of
from oocsat._formats.writing.files import PathLike

EXTENSIONS = {
    ".json": "json", ".csv": "csv", ".bits": "bits", ".txt": "positions", ".pos": "positions", ".dopr": "dopr",
    ".m": "matlab", ".tex": "latex", ".sage": "sage", ".py": "sage", ".g": "gap", ".gap": "gap", ".npy": "npy",
    ".delays": "delays", ".hops": "hops", ".orbits": "orbits", ".mat": "mat",
}  # fmt: skip
_DENSE = ("bits", "matlab", "npy", "mat")


def format_for(path: PathLike | None, name: str | None) -> str:
    """The format that is named, or else the one that the extension stands for."""
    if name is not None:
        return choice("format", name, FORMATS)
    if path is None or path == "-" or descriptor_of(path) is not None:
        return "json"
    if (suffix := Path(path).suffix.lower()) not in EXTENSIONS:
        raise InputError(f"cannot tell the format of {path}. End it in one of {' '.join(EXTENSIONS)}, or give --format")
    return EXTENSIONS[suffix]


def most_codewords(name: str, n: int) -> int | None:
    """The limit of a format that holds every bit."""
    return MAX_CELLS // n if name in _DENSE else None


def refuse_if_too_dense(name: str, n: int, size: int) -> None:
    if (most := most_codewords(name, n)) is not None and max(1, size) > most:
        raise LimitError(
            f"{size:,} codewords of {n:,} bits are past the limit of {MAX_CELLS:,} bits for {name}. "
            "Use json, csv or positions"
        )


def refuse_unless_it_holds(name: str, wavelengths: int) -> None:
    if wavelengths == 1 and name not in _WRITERS:
        raise InputError(f"a {name} file holds only a code with wavelengths. Use one of {', '.join(_WRITERS)}")
    if wavelengths > 1 and name not in _WITH_WAVELENGTHS:
        raise InputError(
            f"a {name} file cannot hold a code with wavelengths. Use one of {', '.join(_WITH_WAVELENGTHS)}"
        )


def render(reading: Reading, name: str) -> bytes:
    if name == "json" and (reading.document or {}).get("schema"):
        return json_text(reading.document or {}).encode()
    if len(reading.sets) != 1:
        if name != "json":
            raise InputError(f"a {name} file holds one set, and these are {len(reading.sets)}. Use json, or give --set")
        return json_text({"schema": SCHEMA, "sets": [document_of(stored) for stored in reading.sets]}).encode()
    (stored,) = reading.sets
    refuse_if_too_dense(name, stored.code._frame.positions, len(stored.code))
    refuse_unless_it_holds(name, stored.code.wavelengths)
    content = (_WITH_WAVELENGTHS if stored.code.wavelengths > 1 else _WRITERS)[name](stored)
    return content if isinstance(content, bytes) else "".join(line + "\n" for line in content).encode()


def json_text(document: dict[str, Any]) -> str:
    """One key to a line."""
    return "{\n" + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()) + "\n}\n"


def _limits(stored: StoredSet) -> dict[str, int]:
    """A limit per weight becomes the loosest of them: only JSON holds them all."""
    autos = max(stored.lambda_a.values()) if isinstance(stored.lambda_a, dict) else stored.lambda_a
    return {key: value for key, value in (("lambda_a", autos), ("lambda_c", stored.lambda_c)) if value is not None}


def _banner(stored: StoredSet, mark: str, form: str) -> str:
    weights = {"w": ",".join(map(str, stored.code.weights))} if len(stored.code.weights) > 1 else {}
    facts = {"n": stored.code.n, **weights, **_limits(stored), "size": len(stored.code), "form": form}
    layout = "one codeword per row"
    if stored.code.wavelengths > 1:
        facts = {"wavelengths": stored.code.wavelengths, **facts}
        layout = {"bits": "one wavelength per row", "positions": "as (wavelength, chip)"}.get(form, layout)
        layout += ", one pulse per chip" * stored.one_per_chip
    return f"{mark} " + " ".join(f"{key}={value}" for key, value in facts.items()) + f", {layout}"


def _joined(rows: Iterable[Iterable[Any]], separator: str) -> list[str]:
    return [separator.join(map(str, row)) for row in rows]


def _csv(stored: StoredSet) -> list[str]:
    code, fixed = stored.code, {"n": stored.code.n, **_limits(stored)}
    if not len(code):
        return [_banner(stored, "#", "positions")]
    widest = code.weights[-1]
    mixed = len(code.weights) > 1  # a column of weights then says that no row was cut short
    lines = [["codeword", *fixed, *(["w"] if mixed else []), *(f"position_{i + 1}" for i in range(widest))]]
    for number, word in enumerate(code.codewords, 1):
        cells = [number, *fixed.values(), *([len(word)] if mixed else []), *word]
        lines.append([*map(str, cells), *[""] * (widest - len(word))])
    return [",".join(line) for line in lines]


def _matlab(stored: StoredSet) -> list[str]:
    rows = [f"  {row};" for row in _joined(stored.code.to_numpy().tolist(), " ")]
    return [_banner(stored, "%", "bits"), f"n = {stored.code.n};", "C = [", *rows, "];"]


def _latex(stored: StoredSet) -> list[str]:
    rows = [f"$\\{{{row}\\}}$," for row in _joined(stored.code.codewords, ", ")]
    rows[-1:] = [row.rstrip(",") for row in rows[-1:]]
    return [_banner(stored, "%", "positions"), *rows, f"$\\pmod{{{stored.code.n}}}$"]


def _lists(stored: StoredSet, assign: str, end: str) -> list[str]:
    rows = ",\n".join(f"  [{row}]" for row in _joined(stored.code._listed(), ", "))
    return [_banner(stored, "#", "positions"), f"n {assign} {stored.code.n}{end}", f"code {assign} [", rows, f"]{end}"]


def _npy(stored: StoredSet) -> bytes:
    """NumPy ignores what follows the array; the reader learns from it which way the matrix lies."""
    file = io.BytesIO()
    np.save(file, stored.code.to_numpy().astype(np.int16))
    return file.getvalue() + _banner(stored, "#", "bits").encode()


def _mat(stored: StoredSet) -> bytes:
    """The header, which MATLAB ignores, tells the reader what no variable does."""
    from scipy.io import savemat

    code, file = stored.code, io.BytesIO()
    shape = {"wavelengths": code.wavelengths} if code.wavelengths > 1 else {}
    bits = np.moveaxis(code.to_numpy(), 0, 2) if shape else code.to_numpy()
    numbers = {name: float(value) for name, value in {"n": code.n, **shape, **_limits(stored)}.items()}
    savemat(file, {"C": bits.astype(float), **numbers}, do_compression=True)
    layout = _banner(stored, "", "bits").partition(" size=")[2] + ", mixed weights" * (len(code.weights) > 1)
    return f"{OWN_HEADER}size={layout}".ljust(HEADER_TEXT).encode() + file.getvalue()[HEADER_TEXT:]


def _matlab_pages(stored: StoredSet) -> list[str]:
    """C(:,:,k) is codeword k."""
    code = stored.code
    lines = [_banner(stored, "%", "bits"), f"wavelengths = {code.wavelengths};", f"n = {code.n};", "C = [];"]
    for number, matrix in enumerate(code.to_numpy().tolist(), 1):
        lines += [f"C(:,:,{number}) = [", *(f"  {row};" for row in _joined(matrix, " ")), "];"]
    return lines


def _orbits(stored: StoredSet) -> list[str]:
    """The group is worked out from the code. Where that is past its limits, each codeword is an orbit by itself."""
    try:
        structure = Structure(stored.code)
        multipliers, orbits = structure.generators, structure.orbits
    except LimitError:
        multipliers, orbits = [], [(word, 1) for word in stored.code.codewords]
    legend = "# Each line is the length of an orbit under the multipliers, and one of its members."
    rows = [f"{length} x {{{', '.join(map(str, word))}}}" for word, length in orbits]
    return [_banner(stored, "#", "orbits"), legend, f"multipliers: {', '.join(map(str, multipliers or [1]))}", *rows]


def _csv_of_pulses(stored: StoredSet) -> list[str]:
    """A row for each pulse."""
    code = stored.code
    lines = [] if len(code.weights) == 1 else [_banner(stored, "#", "positions")]
    fixed = {"wavelengths": code.wavelengths, "n": code.n, **_limits(stored), "one_per_chip": int(stored.one_per_chip)}
    rows = ([number, *fixed.values(), *pulse] for number, word in enumerate(code.codewords, 1) for pulse in word)
    return lines + _joined([["codeword", *fixed, "wavelength", "chip"], *rows], ",") * bool(len(code))


def _matrices(stored: StoredSet) -> list[str]:
    blocks = (["", *_joined(matrix, "")] for matrix in stored.code.to_numpy().tolist())
    return [_banner(stored, "#", "bits"), *(line for block in blocks for line in block)]


def _pairs(stored: StoredSet) -> list[str]:
    return [_banner(stored, "#", "positions"), *(f"{{{row}}}" for row in _joined(stored.code.codewords, ", "))]


def _sequences(stored: StoredSet, form: str) -> list[str]:
    code = stored.code
    if len(code) * (code.wavelengths if form == "delays" else code.n) > MAX_CELLS:
        raise LimitError(f"its {form} are past the limit of {MAX_CELLS:,} cells. Use json, csv or positions")
    rows = [as_sequence(word, form, code.n, code.wavelengths) for word in code.codewords]
    return [_banner(stored, "#", form), *_joined(rows, " ")]


_WRITERS: dict[str, Callable[[StoredSet], bytes | list[str]]] = {
    "json": lambda stored: json_text(document_of(stored)).encode(),
    "csv": _csv,
    "bits": lambda stored: [_banner(stored, "#", "bits"), *_joined(stored.code.to_numpy().tolist(), "")],
    "positions": lambda stored: [_banner(stored, "#", "positions"), *_joined(stored.code.codewords, " ")],
    "dopr": lambda stored: [_banner(stored, "#", "dopr"), *_joined(stored.code.dopr, " ")],
    "matlab": _matlab,
    "latex": _latex,
    "sage": lambda stored: _lists(stored, "=", ""),
    "gap": lambda stored: _lists(stored, ":=", ";;"),
    "npy": _npy,
    "mat": _mat,
    "orbits": _orbits,
}
_WITH_WAVELENGTHS = {
    **{name: _WRITERS[name] for name in ("json", "latex", "sage", "gap", "npy", "mat")},
    "matlab": _matlab_pages,
    "csv": _csv_of_pulses,
    "bits": _matrices,
    "positions": _pairs,
    "delays": lambda stored: _sequences(stored, "delays"),
    "hops": lambda stored: _sequences(stored, "hops"),
}
