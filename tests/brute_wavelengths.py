"""Codes with wavelengths, from the definitions. A codeword is pairs (wavelength, chip). Nothing here imports oocsat."""

from collections import Counter
from itertools import combinations, product


def shifted(word, shift, n):
    return frozenset((wavelength, (chip + shift) % n) for wavelength, chip in word)


def auto(word, n):
    return max((len(shifted(word, s, n) & shifted(word, 0, n)) for s in range(1, n)), default=0)


def cross(first, second, n):
    return max(len(shifted(second, s, n) & shifted(first, 0, n)) for s in range(n))


def necklace(word, n):
    return min(tuple(sorted(shifted(word, s, n))) for s in range(n))


def is_allowed(word, n, lambda_a, one_per_chip=False):
    return auto(word, n) <= lambda_a and not (one_per_chip and len({chip for _, chip in word}) < len(word))


def compatible(first, second, n, lambda_c):
    return cross(first, second, n) <= lambda_c and necklace(first, n) != necklace(second, n)


def is_code(words, n, lambda_a, lambda_c, one_per_chip=False):
    return all(is_allowed(word, n, lambda_a, one_per_chip) for word in words) and all(
        compatible(a, b, n, lambda_c) for a, b in combinations(words, 2)
    )


def codewords(m, n, w, lambda_a, lambda_c, one_per_chip=False, keep=()):
    words = sorted({necklace(word, n) for word in combinations(product(range(m), range(n)), w)})
    words = [word for word in words if is_allowed(word, n, lambda_a, one_per_chip)]
    return [word for word in words if all(compatible(word, kept, n, lambda_c) for kept in keep)]


def largest(words, n, lambda_c):
    """The size of the largest clique. A colouring of the candidates bounds what they can add."""
    fits = [sum(compatible(a, b, n, lambda_c) << j for j, b in enumerate(words)) for a in words]
    best = 0

    def grow(size, candidates):
        nonlocal best
        best, coloured, left, colour = max(best, size), [], candidates, 0
        while left:
            colour, free = colour + 1, left
            while free:
                i = free.bit_length() - 1
                free, left = free & ~fits[i] & ~(1 << i), left & ~(1 << i)
                coloured.append((i, colour))
        for i, colour in reversed(coloured):
            if size + colour <= best:
                return
            grow(size + 1, candidates & fits[i])
            candidates &= ~(1 << i)

    grow(0, (1 << len(words)) - 1)
    return best


def light(words, n, user, activity=1):
    """For each way in which the others can light this user's pulses, how many delays and pairs of bits give it."""
    ours = words[user]
    found = Counter({(0,) * len(ours): 1})
    for word in (word for k, word in enumerate(words) if k != user):
        before, found = found, Counter()
        for delay, earlier, later in product(range(n), (0, 1), (0, 1)):
            sent = {(k, t + delay - n) for k, t in word if earlier} | {(k, t + delay) for k, t in word if later}
            for chips, ways in before.items():
                found[tuple(lit + (p in sent) for lit, p in zip(chips, ours, strict=True))] += ways * activity
                found[chips] += ways * (1 - activity)
    return found


def on_one_wavelength(words):
    return [[(0, chip) for chip in word] for word in words]
