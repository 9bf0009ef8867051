"""Random small problems with random constraints, and their optima by brute force."""

import random
from functools import cache
from itertools import islice

import brute

from oocsat._domain.problem import pose

SEEDS = range(180)


@cache
def case(seed):
    """Arguments, the problem, every codeword that it allows, and the highest level that brute force reaches."""
    rng = random.Random(seed)
    while True:
        n, weights = rng.randint(5, 27), rng.choice([[3], [3], [4], [4], [2], [5], [3, 4], [2, 3], [1, 3]])
        lambda_a, lambda_c = rng.choice([(1, 1), (1, 1), (1, 1), (2, 1), (2, 2), (1, 2), (3, 1), (3, 2), (4, 3)])
        autos = [rng.choice([lambda_a, lambda_a, 1]) for _ in weights]
        if n > 19 and max(weights) > 4 or n > 14 and lambda_c > 1:
            continue
        spacing = {
            "min_gap": rng.choice([1, 1, 1, 2, 3]),
            "forbid_differences": rng.sample(range(1, n), rng.choice([0, 0, 1, 3])),
        }
        if seed >= 120:
            spacing["max_span"] = rng.randint(n // 4, 3 * n // 4)
        pool = brute.codewords(n, weights[-1], autos[-1], **spacing)
        keep = [rng.choice(pool)] if pool and rng.random() < 0.3 else []
        ratio = [rng.choice([1, 1, 2]) for _ in weights]
        words = [
            x for w, a in zip(weights, autos, strict=True) for x in brute.codewords(n, w, a, lambda_c, keep, **spacing)
        ]
        cliques = list(islice(brute.cliques(words, n, lambda_c), 20_001)) if len(words) < 130 else []
        if 0 < len(cliques) <= 20_000:
            args, options = (n, weights, autos, lambda_c), {"keep": keep, "ratio": ratio, **spacing}
            problem = pose(*args, **options)
            level = max(problem.level(problem.counts(c)) for c in cliques)
            if level or rng.random() < 0.15:  # where nothing fits, there is little to compare
                return args, options, problem, words, level
