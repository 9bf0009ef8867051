"""Yardstick: the DoPR model as one would first write it, asked for a code of Johnson size.

python plain_cpsat.py N W SECONDS
"""

import sys
import time

from ortools.sat.python import cp_model


def build(n: int, w: int, size: int) -> cp_model.CpModel:
    model = cp_model.CpModel()
    firsts, differences = [], []
    for _ in range(size):
        gaps = [model.new_int_var(1, n - w + 1, "") for _ in range(w)]
        model.add(sum(gaps) == n)
        for gap in gaps[:-1]:
            model.add(gap < gaps[-1])
        model.add(gaps[0] < gaps[-2])
        firsts.append(gaps[0])
        for i in range(w - 1):
            for j in range(i + 1, w):
                span = sum(gaps[i:j])
                folded = model.new_int_var(1, (n - 1) // 2, "")
                model.add_min_equality(folded, [span, n - span])
                differences.append(folded)
    for earlier, later in zip(firsts, firsts[1:], strict=False):
        model.add(earlier < later)
    model.add_all_different(differences)
    return model


if __name__ == "__main__":
    n, w = int(sys.argv[1]), int(sys.argv[2])
    start = time.perf_counter()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(sys.argv[3])
    status = solver.solve(build(n, w, (n - 1) // (w * (w - 1))))
    print(f"# n={n} w={w} {solver.status_name(status)} seconds={time.perf_counter() - start:.2f}")
    sys.exit(status == cp_model.UNKNOWN)
