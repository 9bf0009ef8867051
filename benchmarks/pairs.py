"""Seeded pairs of problems, in which every code of the stricter one gives a code of the looser one.

They test the search with no table of answers. A problem is the keyword arguments of `oocsat.solve`.
"""

import random
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import oocsat
from oocsat._space.arithmetic import is_prime

Arguments = dict[str, Any]

_LIMITS = [(1, 1)] * 4 + [(2, 1)] * 3 + [(3, 1), (2, 2), (2, 2), (1, 2), (3, 2), (2, 3), (3, 3)]
_LIMITS_WITH_WAVELENGTHS = [(0, 1)] * 3 + [(1, 1)] * 2 + [(2, 1), (0, 2), (1, 2), (2, 2)]
_CONSTRAINTS = ("min_gap", "forbid_differences", "max_span", "keep")


class Pair(NamedTuple):
    stricter: Arguments
    looser: Arguments


def pairs(seed: int, count: int, heaviest: int = 12) -> list[Pair]:
    """A fifth have wavelengths. Of the others, a sixth have mixed weights and a third have a constraint."""
    rng = random.Random(seed)
    return list(islice(_pairs(rng, heaviest), count))


def _pairs(rng: random.Random, heaviest: int) -> Iterator[Pair]:
    while True:
        stricter = _with_wavelengths(rng, heaviest) if rng.random() < 1 / 5 else _on_one_wavelength(rng, heaviest)
        yield Pair(stricter, rng.choice(_loosenings(rng, stricter)))


def _on_one_wavelength(rng: random.Random, heaviest: int) -> Arguments:
    lambda_a, lambda_c = rng.choice(_LIMITS)
    lightest = max(lambda_a, lambda_c) + 2
    w = rng.randint(lightest, rng.choice([max(6, lightest), heaviest]))
    least, most = {1: (2 * w * w, 60 * w * w), 2: (w * w, 6 * w * w), 3: (4 * w, 12 * w)}[lambda_c]
    problem = {"n": _length(rng, least, most), "w": w, "lambda_a": lambda_a, "lambda_c": lambda_c}
    if w > lightest and rng.random() < 1 / 6:
        problem |= {"w": [rng.randint(lightest, w - 1), w], "ratio": [rng.randint(1, 3), rng.randint(1, 2)]}
    if rng.random() < 1 / 3:
        name, n = rng.choice(_CONSTRAINTS), problem["n"]
        problem[name] = {
            "min_gap": lambda: rng.randint(2, max(2, n // (8 * w))),
            "forbid_differences": lambda: rng.sample(range(1, n // 2), rng.randint(1, 4)),
            "max_span": lambda: round(n * rng.uniform(0.3, 0.85)),
            "keep": lambda: _some_codewords(rng, problem),
        }[name]()
    return problem


def _with_wavelengths(rng: random.Random, heaviest: int) -> Arguments:
    lambda_a, lambda_c = rng.choice(_LIMITS_WITH_WAVELENGTHS)
    w = rng.randint(max(lambda_a, lambda_c) + 2, heaviest)
    most = (4 * w, 6 * w) if lambda_c == 1 else (2 * w, 2 * w)
    wavelengths = _length(rng, w if lambda_a == 0 else 2, most[0])
    problem = {"n": _length(rng, w, most[1]), "w": w, "lambda_a": lambda_a, "lambda_c": lambda_c}
    return problem | {"wavelengths": wavelengths, "one_per_chip": rng.random() < 1 / 3}


def _length(rng: random.Random, least: int, most: int) -> int:
    """Its logarithm is uniform. It is then made round, even or prime, or left as it is."""
    n = round(least * (most / least) ** rng.random())
    kind = rng.choice(["round", "even", "prime", "any"])
    step = {"round": 20 if n > 100 else 4, "even": 2}.get(kind, 1)
    n += -n % step
    while kind == "prime" and not is_prime(n):
        n += 1
    return n


def _some_codewords(rng: random.Random, problem: Arguments) -> list[list[int]]:
    """Up to three random ones that are a code."""
    n, w = problem["n"], problem["w"][0] if isinstance(problem["w"], list) else problem["w"]
    limits = {"lambda_a": problem["lambda_a"], "lambda_c": problem["lambda_c"]}
    words: list[list[int]] = []
    for _ in range(50):
        word = sorted(rng.sample(range(n), w))
        if len(words) < 3 and oocsat.verify(oocsat.Code(n, [*words, word]), **limits).valid:
            words.append(word)
    return words


def _loosenings(rng: random.Random, problem: Arguments) -> list[Arguments]:
    """One thing each. Codewords that lose a pulse stay different from one another while w - 1 exceeds λc."""
    looser = [problem | {"lambda_a": problem["lambda_a"] + 1}] * 2 + [problem | {"lambda_c": problem["lambda_c"] + 1}]
    if not isinstance(problem["w"], list) and "keep" not in problem:
        looser += [problem | {"w": problem["w"] - 1}] * 2
    for name in filter(problem.get, (*_CONSTRAINTS, "one_per_chip")):
        looser += [{key: value for key, value in problem.items() if key != name}] * 4
    if "wavelengths" in problem:
        looser += [problem | {"wavelengths": problem["wavelengths"] + rng.randint(1, 3)}] * 4
    return looser


def region(problem: Arguments) -> str:
    if "wavelengths" in problem:
        return "wavelengths"
    if problem["lambda_c"] > 1:
        return "λc > 1"
    return "λa > λc = 1" if problem["lambda_a"] > 1 else "λ = 1"


def show(problem: Arguments) -> str:
    length = f"{problem['wavelengths']}×{problem['n']}" if "wavelengths" in problem else problem["n"]
    more = [name for name in (*_CONSTRAINTS, "one_per_chip") if problem.get(name)]
    with_more = "".join(f" {name}={problem[name]}" if name in ("min_gap", "max_span") else f" {name}" for name in more)
    return f"({length}, {problem['w']}, {problem['lambda_a']}, {problem['lambda_c']}){with_more}"
