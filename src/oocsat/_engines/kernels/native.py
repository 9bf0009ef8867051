"""Kernels as machine code that is loaded and called without Numba, whose import costs most of a second.

Numba compiles a function to take a place for its answer, a place for an error, and then its arguments, with
tuples and arrays spread into their fields. An entry is put in front that reads all these from one row of words.
The compiler tries each kernel this way before it is kept, in case a later Numba does otherwise.
"""

import ctypes
import operator
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import llvmlite.binding as llvm
import numpy as np

from oocsat._domain.errors import KernelError

Layout = Sequence[Sequence[Any] | None]
"""For each field of a kernel's arguments: the type and dimensions of an array, or None for a whole number."""

_ENTRY = "oocsat_entry"
_WORD_BYTES = 8
_Entry = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)  # a call through it releases the interpreter


def processor() -> tuple[str, str]:
    """Its name and its features."""
    with suppress(RuntimeError):
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    return llvm.get_host_cpu_name(), ""


def fields(arguments: tuple[Any, ...]) -> Iterator[Any]:
    for argument in arguments:
        if isinstance(argument, tuple):
            yield from fields(argument)
        else:
            yield argument


def layout_of(arguments: tuple[Any, ...]) -> Layout:
    return [(field.dtype.str, field.ndim) if isinstance(field, np.ndarray) else None for field in fields(arguments)]


def object_code(llvm_text: str) -> bytes:
    """From Numba's text of one function, which must need nothing outside itself."""
    module = llvm.parse_assembly(llvm_text)
    symbols = [
        symbol for symbol in (*module.functions, *module.global_variables) if not symbol.name.startswith("llvm.")
    ]
    if outside := [symbol.name for symbol in symbols if symbol.is_declaration]:
        raise ValueError(f"the kernel needs {outside}")
    kernel = next(function for function in module.functions if not function.is_declaration)
    entry = _entry(kernel.name, [str(argument.type) for argument in kernel.arguments])
    return _machine().emit_object(llvm.parse_assembly(llvm_text + entry))


def _entry(name: str, types: list[str]) -> str:
    """Words 0 and 1 are themselves the places for the answer and the error."""
    lines = [f"define i32 @{_ENTRY}(i64 %words) {{"]
    for i, kind in enumerate(types):
        lines.append(f"%at{i} = add i64 %words, {_WORD_BYTES * i}")
        if i < 2:
            lines.append(f"%word{i} = inttoptr i64 %at{i} to {kind}")
        else:
            pointer = "ptr" if types[0] == "ptr" else f"{kind}*"  # older versions of LLVM give pointers a type
            lines += [f"%to{i} = inttoptr i64 %at{i} to {pointer}", f"%word{i} = load {kind}, {pointer} %to{i}"]
    arguments = ", ".join(f"{kind} %word{i}" for i, kind in enumerate(types))
    return "\n".join(["", *lines, f'%status = call i32 @"{name}"({arguments})', "ret i32 %status", "}"])


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=3, jit=True)


class NativeKernel:
    """Like a kernel that Numba compiled, it refuses arguments of other types."""

    def __init__(self, code: bytes, layout: Layout, returns_bool: bool) -> None:
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())  # it owns the code
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        if not (address := self._engine.get_function_address(_ENTRY)):
            raise ValueError("the kernel has no entry")
        self._entry = _Entry(address)
        self._layout = [field and (np.dtype(field[0]), field[1]) for field in layout]
        self._answer = bool if returns_bool else int

    def __call__(self, *arguments: Any) -> Any:
        words = [0, 0]
        for field, wanted in zip(fields(arguments), self._layout, strict=True):
            if wanted is None:
                words.append(operator.index(field))
            elif (field.dtype, field.ndim) == wanted:
                # An array is: two owners, which a kernel never touches, its size, item size, data, shape and strides.
                words += (0, 0, field.size, field.itemsize, _address(field), *field.shape, *field.strides)
            else:
                raise TypeError(f"a kernel takes {wanted}, and got {(field.dtype, field.ndim)}")
        row = array("q", words)
        if self._entry(row.buffer_info()[0]):
            raise KernelError("a kernel raised an error, such as an index out of bounds")
        return self._answer(row[0])


def _address(field: Any) -> int:
    """This also refuses an array that is not contiguous."""
    return ctypes.addressof(ctypes.c_char.from_buffer(field)) if field.size else field.ctypes.data
