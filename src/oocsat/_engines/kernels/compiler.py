"""Compile the kernels with Numba. This is the only module that imports it."""

from base64 import b64encode
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic, overload, register_jitable

from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._engines.kernels import (
    anneal,
    balance,
    bases,
    cover,
    every_cover,
    evict,
    grow,
    mirror,
    native,
    pack,
    place,
    primitives,
    subsets,
)
from oocsat._space.class_orbits import class_orbits, patterns_of
from oocsat._space.instance import full_instance

# Kernels allocate nothing, so Numba's reference counting (_nrt) would only slow every call and slice.
# Kernels and subroutines have the same options, or Numba would compile a subroutine once for each.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "forceinline": True}
_TRIAL_WORK = 3_000


@intrinsic
def _ctpop(_: Any, bits: Any) -> Any:
    return numba.int64(numba.uint64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def _cttz(_: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.uint64), emit


overload(primitives.ones, strict=False, jit_options=_OPTIONS)(lambda bits: lambda bits: _ctpop(bits))
overload(primitives.lowest, strict=False, jit_options=_OPTIONS)(lambda bits: lambda bits: _cttz(bits))
for _function in primitives.SUBROUTINES:
    register_jitable(**_OPTIONS)(_function)


def samples() -> dict[str, tuple[Callable[..., Any], tuple[Any, ...]]]:
    """By name: each kernel, and arguments of the right types that give it a little real work."""
    problem, element = pose(19, 3), np.minimum(np.arange(19), np.arange(19, 0, -1))
    instance, eviction = finish(full_instance(problem)), evict.new_eviction(element, [3], 3, 1, 1)
    assert instance is not None
    eviction.room[0] = 3
    mirrored = mirror.new_mirrored(pose(61, 6, 2), 3, 1, 1)
    mirrored.room[0] = 3
    orbits = class_orbits(37, np.array([1, 36]), 1)
    listed: dict[Callable[..., Any], tuple[Any, ...]] = {
        grow.list_words: (grow.new_growth(element, 3, 9), np.arange(1, 10, dtype=np.int64), 0, 19, instance.words),
        evict.evict: (eviction,),
        mirror.improve_mirrored: (mirrored,),
        bases.grow_bases: (bases.new_bases(orbits, patterns_of(4, 1, 1), np.ones(1, dtype=np.int64), 4, 2, 1),),
        cover.search_cover: (cover.new_cover(instance, [3]),),
        every_cover.list_covers: (cover.new_cover(instance, [3]), every_cover.new_listing(np.arange(9), 3, 2)),
        pack.improve_packing: (pack.new_packing(instance, [3], 1),),
        balance.balance: (balance.new_balance(7, 6, 7, 3, 1),),
        place.place: (place.new_placing(element, np.zeros((3, 3)), 1, np.array([[1], [2], [3]]), 1),),
        anneal.anneal: (anneal.new_annealing(np.arange(21)[::-1] * 99, 99, 4, 3, [], 1), 3, 500, 50),
        subsets.improve_subsets: (subsets.new_subsets(problem, (3,), 1),),
    }
    return {kernel.__name__: (kernel, (*arguments, _TRIAL_WORK)) for kernel, arguments in listed.items()}


def compiled(name: str, **options: Any) -> Any:
    """A kernel as Numba compiles it, with these options besides the usual ones."""
    kernel, sample = samples()[name]
    return numba.njit([tuple(map(numba.typeof, sample))], nogil=True, **_OPTIONS, **options)(kernel)


def as_machine_code(name: str) -> dict[str, Any]:
    """What `NativeKernel` needs, once it is seen to do just what the kernel does as Python."""
    kernel, sample = samples()[name]
    function = compiled(name, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    code = native.object_code(function.inspect_llvm(function.signatures[0]))
    layout, returns_bool = native.layout_of(sample), function.nopython_signatures[0].return_type == numba.boolean
    if _effect(native.NativeKernel(code, layout, returns_bool), sample) != _effect(kernel, sample):
        raise ValueError(f"the machine code of {name} differs from its source")
    return {"code": b64encode(code).decode(), "layout": layout, "returns_bool": returns_bool}


def _effect(kernel: Callable[..., Any], arguments: tuple[Any, ...]) -> list[Any]:
    """The answer and the arrays after a call. The arrays are then put back as they were."""
    arrays = [field for field in native.fields(arguments) if isinstance(field, np.ndarray)]
    before = [array.copy() for array in arrays]
    effect = [kernel(*arguments), *(array.tobytes() for array in arrays)]
    for array, content in zip(arrays, before, strict=True):
        array[...] = content
    return effect
