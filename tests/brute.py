"""The definitions, written as plainly as possible. Nothing here imports oocsat."""

from itertools import combinations


def shifted(word, shift, n):
    return frozenset((x + shift) % n for x in word)


def auto(word, n):
    return max((len(shifted(word, s, n) & set(word)) for s in range(1, n)), default=0)


def cross(first, second, n):
    return max(len(shifted(second, s, n) & set(first)) for s in range(n))


def necklace(word, n):
    return min(tuple(sorted(shifted(word, -x, n))) for x in word)


def orbit(word, multipliers, n):
    found, new = set(), {necklace(word, n)}
    while new:
        found |= new
        new = {necklace([x * unit for x in member], n) for member in new for unit in multipliers} - found
    return frozenset(found)


def spaced(word, n, min_gap=1, forbid_differences=(), max_span=None):
    if max_span is not None and not any(max(shifted(word, -x, n)) <= max_span for x in word):
        return False
    apart = {(x - y) % n for x in word for y in word if x != y}
    return min(apart, default=min_gap) >= min_gap and not apart & set(forbid_differences)


def compatible(first, second, n, lambda_c):
    return cross(first, second, n) <= lambda_c and necklace(first, n) != necklace(second, n)


def is_code(words, n, lambda_a=1, lambda_c=1):
    return all(auto(word, n) <= lambda_a for word in words) and all(
        compatible(a, b, n, lambda_c) for a, b in combinations(words, 2)
    )


def codewords(n, w, lambda_a=1, lambda_c=1, keep=(), **spacing):
    """Every codeword, once per shift class, that may stand beside the kept ones."""
    words = sorted({necklace((0, *rest), n) for rest in combinations(range(1, n), w - 1)})
    return [
        word
        for word in words
        if auto(word, n) <= lambda_a
        and spaced(word, n, **spacing)
        and all(compatible(word, kept, n, lambda_c) for kept in keep)
    ]


def cliques(words, n, lambda_c):
    """Every set of these codewords that is a code, the empty one included."""
    fits = {(a, b) for a, b in combinations(words, 2) if compatible(a, b, n, lambda_c)}

    def grow(chosen, rest):
        yield chosen
        for i, word in enumerate(rest):
            yield from grow((*chosen, word), [other for other in rest[i + 1 :] if (word, other) in fits])

    return grow((), words)


def optimum(n, w, lambda_a=1, lambda_c=1, keep=(), **spacing):
    return len(keep) + max(map(len, cliques(codewords(n, w, lambda_a, lambda_c, keep, **spacing), n, lambda_c)))
