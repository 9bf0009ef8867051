"""One function per format. Each writes what the reader needs, so the file reads back with no flag."""

import io
import json
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from oocsat._domain.arguments import DEFAULT_RULE, FORMATS, choice, wholes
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
_NUMBERS_IN_A_LINE = 16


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
        sets = [document_of(stored) for stored in reading.sets]
        return json_text({"schema": SCHEMA, "sets": sets, "rule": reading.rule or DEFAULT_RULE}).encode()
    (stored,) = reading.sets
    refuse_if_too_dense(name, stored.code._frame.positions, len(stored.code))
    refuse_unless_it_holds(name, stored.code.wavelengths)
    content = (_WITH_WAVELENGTHS if stored.code.wavelengths > 1 else _WRITERS)[name](stored)
    return content if isinstance(content, bytes) else "".join(line + "\n" for line in content).encode()


def json_text(document: dict[str, Any]) -> str:
    """One key to a line."""
    return "{\n" + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()) + "\n}\n"


def _settings(stored: StoredSet) -> dict[str, list[int]]:
    """Return the weights if they are mixed, the limits and the constraints. λa has a value for each weight, or one."""
    autos, weights = stored.lambda_a, list(stored.code.weights)
    limits = [] if autos is None else [autos] if isinstance(autos, int) else sorted(set(autos.values()))
    if isinstance(autos, dict) and len(limits) > 1:
        weights = sorted({*weights, *autos})
        limits = [autos.get(w, limits[-1]) for w in weights]
    spacing = {name: list(wholes(name, value)) for name, value in stored.spacing.items()}
    cross = [] if stored.lambda_c is None else [stored.lambda_c]
    settings = {"w": weights if len(weights) > 1 else [], "lambda_a": limits, "lambda_c": cross, **spacing}
    return {name: values for name, values in settings.items() if values}


def _banner(stored: StoredSet, mark: str, form: str) -> str:
    """Return the comment that heads a file. The forbidden differences follow on lines of their own."""
    code, settings = stored.code, _settings(stored)
    forbidden = settings.pop("forbid_differences", [])
    facts = {"n": code.n, **{name: ",".join(map(str, values)) for name, values in settings.items()}}
    facts = ({"wavelengths": code.wavelengths} if code.wavelengths > 1 else {}) | facts
    first = " ".join(f"{key}={value}" for key, value in facts.items()) + f" {_layout(stored, form)}"
    pieces = (forbidden[at : at + _NUMBERS_IN_A_LINE] for at in range(0, len(forbidden), _NUMBERS_IN_A_LINE))
    return "\n".join(f"{mark} {line}" for line in [first, *(f"forbid_differences={x}" for x in _joined(pieces, ","))])


def _layout(stored: StoredSet, form: str) -> str:
    layout = "one codeword per row"
    if stored.code.wavelengths > 1:
        layout = {"bits": "one wavelength per row", "positions": "as (wavelength, chip)"}.get(form, layout)
    return f"size={len(stored.code)} form={form}, {layout}" + ", one pulse per chip" * stored.one_per_chip


def _joined(rows: Iterable[Iterable[Any]], separator: str) -> list[str]:
    return [separator.join(map(str, row)) for row in rows]


def _setting_cells(stored: StoredSet) -> Iterator[dict[str, str]]:
    """Yield the cells that each codeword's rows start with. With mixed weights, `w` says that no row was cut short.

    A long list of forbidden differences stands only in the first row. An empty cell has the value above it.
    """
    settings = _settings(stored)
    autos = dict(zip(settings.pop("w", ()), settings.get("lambda_a", ()), strict=False))
    cells = {name: " ".join(map(str, values)) for name, values in settings.items()}
    for number, word in enumerate(stored.code.codewords, 1):
        own = {"lambda_a": str(autos[len(word)])} if len(autos) > 1 else {}
        weight = {"w": str(len(word))} if len(stored.code.weights) > 1 else {}
        yield {"codeword": str(number), "n": str(stored.code.n), **cells, **own, **weight}
        if len(settings.get("forbid_differences", ())) > _NUMBERS_IN_A_LINE:
            cells["forbid_differences"] = ""


def _empty_csv(stored: StoredSet) -> list[str]:
    """One line, which a reader of tables takes for a heading with no rows."""
    return [_banner(stored, "#", "positions").replace("\n#", "")]


def _csv(stored: StoredSet) -> list[str]:
    if not len(code := stored.code):
        return _empty_csv(stored)
    starts, widest = list(_setting_cells(stored)), code.weights[-1]
    rows = ([*x.values(), *word, *[""] * (widest - len(word))] for x, word in zip(starts, code.codewords, strict=True))
    return _joined([[*starts[0], *(f"position_{i + 1}" for i in range(widest))], *rows], ",")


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
    numbers = {name: np.array(x, dtype=float) for name, x in {"n": code.n, **shape, **_settings(stored)}.items()}
    savemat(file, {"C": bits.astype(float), **numbers}, do_compression=True)
    return f"{OWN_HEADER}{_layout(stored, 'bits')}".ljust(HEADER_TEXT).encode() + file.getvalue()[HEADER_TEXT:]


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
    if not len(code := stored.code):
        return _empty_csv(stored)
    shape = {"wavelengths": code.wavelengths}, {"one_per_chip": int(stored.one_per_chip)}
    starts = [{"codeword": 0, **shape[0], **cells, **shape[1]} for cells in _setting_cells(stored)]
    rows = ([*x.values(), *pulse] for x, word in zip(starts, code.codewords, strict=True) for pulse in word)
    return _joined([[*starts[0], "wavelength", "chip"], *rows], ",")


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
