"""Break the solver on purpose, one fault at a time in a copy, and see that the tests catch each.

It takes several minutes, so `.ci/run` leaves it out. Run it after changing an engine or a bound:

    python .ci/mutate.py [WORD]
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TESTS = [
    "portfolio/test_safety_net.py",
    "checks/test_referee.py",
    "space",
    "bounds",
    "engines",
    "commands/test_solve.py",
    "commands/test_max_span.py",
    "commands/test_rulers.py",
]
LIKELIEST = {  # by a word in the name of a fault
    "census": ["commands/test_classification.py"],
    "multipliers": ["commands/test_multipliers.py"],
    "wavelengths": ["engines/test_wavelengths.py"],
    "allocator": ["engines/test_shares.py"],
    "reduction": ["engines/test_reductions.py"],
    "low bound": ["bounds"],
    "referee": ["checks/test_referee.py"],
    "kernel": ["engines/test_kernels.py"],
    "symmetry": ["engines/test_against_brute_force.py"],
    "false": ["engines/test_against_brute_force.py"],
}

# What goes wrong, in which file, and the text to replace.
FAULTS = [
    ("census: a kind counted twice", "_engines/census/fixed.py", "(scale_of(self.size) // m)", "scale_of(self.size)"),
    (
        "census: unused classes",
        "_engines/kernels/every_cover.py",
        "node[SLACK] >= c.members",
        "node[SLACK] > c.members",
    ),
    ("census: a lost part", "_engines/census/branches.py", "for part in range(parts))", "for part in range(1))"),
    ("census: equivalent codes listed", "_engines/census/representatives.py", "== finds[:, 0])]", "< 0)]"),
    ("multipliers: lost short orbits", "_engines/orbits/complete.py", "range(gcd(unit - 1, n))", "range(0)"),
    ("multipliers: a low sum of orbits", "_bounds/listed.py", "np.gcd.reduce(", "np.maximum.reduce("),
    ("wavelengths: low bound", "_bounds/formulas.py", "else max(lambda_a, w // 2)", "else 1"),
    ("wavelengths: merged classes", "_space/classes.py", " + pulses[..., first] % wavelengths", ""),
    ("wavelengths: lost codewords", "_space/listing.py", "rival[each, at] >= drafts", "rival[each, at] > drafts"),
    (
        "wavelengths: false maximality",
        "_space/extension.py",
        "positions % self.m >= lowest",
        "positions % self.m > lowest",
    ),
    (
        "wrong codeword: construct",
        "_engines/constructions/families/skolem.py",
        "(0, b - a, m + b)",
        "(0, b - a, m + a)",
    ),
    ("wrong codeword: orbits", "_space/orbit_instance.py", "(gain < len(group))", "(gain < 0)"),
    ("wrong codeword: dopr", "_engines/cpsat/dopr_general.py", "model.add(2 * sum(at_half)", "model.add(sum(at_half)"),
    ("wrong codeword: packing", "_engines/cpsat/packing.py", "if len(conflict) > 1:", "if len(conflict) > 2:"),
    (
        "wrong codeword: greedy",
        "_checks/greedy/method.py",
        "[:, limit:] != entries[:, :-limit]",
        "[:, limit:] >= entries[:, :-limit]",
    ),
    ("false refutation: time-out", "_engines/cpsat/runner.py", "status == cp_model.INFEASIBLE", "not solved"),
    ("false refutation: a guess", "_engines/cpsat/dopr.py", "outcome.refuted and not narrow", "outcome.refuted"),
    (
        "false refutation: a lost branch",
        "_engines/board.py",
        "issuperset(range(branches))",
        "issuperset(range(branches - 1))",
    ),
    (
        "false refutation: slack",
        "_engines/exhaustive.py",
        "(problem, free, demand) >= 0",
        "(problem, free, demand) > 0",
    ),
    ("low bound: Johnson", "_bounds/formulas.py", "johnson(n, w, overlap), f", "johnson(n, w, problem.lambda_c), f"),
    (
        "low bound: Johnson less one",
        "_bounds/formulas.py",
        "    return size // w\n",
        "    return max(0, size // w - 1)\n",
    ),
    ("false refutation: no pair", "_engines/differences.py", "return [tuple(firsts[", "return None and [tuple(firsts["),
    ("false refutation: no first codeword", "_engines/exhaustive.py", "    return words\n", "    return words[:0]\n"),
    ("low bound: Kneser", "_bounds/cheap_words.py", "return costs, sum(saved.values())", "return costs, 0"),
    ("low bound: semibiplanes", "_bounds/cheap_words.py", "h <= 2 ** (w - 1)", "h <= 2 ** (w - 2)"),
    ("low bound: totals", "_bounds/reachable.py", "[implied] <= on_axes", "[implied] < on_axes"),
    ("low bound: DoPR list", "_engines/cpsat/dopr_list.py", "< max((gap, *gaps))", "<= max((gap, *gaps)) + 1"),
    ("low bound: short differences", "_bounds/short_differences.py", "usable) > int(", "usable) >= int("),
    ("low bound: parity", "_bounds/parity.py", "range(w // 2 + 1)", "range(1, w // 2 + 1)"),
    ("referee: slack", "_checks/referee.py", "needed > np.count_nonzero", "needed >= np.count_nonzero"),
    ("referee: multiples", "_checks/referee.py", "np.array([1]) if constrained else ", ""),
    ("referee: prices", "_checks/referee.py", "wanted.items()) > total", "wanted.items()) > total // 2"),
    ("low bound: counting", "_bounds/formulas.py", "most_repeats = lambda_a if", "most_repeats = 1 if"),
    ("low bound: repeated classes", "_bounds/formulas.py", "subsets - pairs // 2", "subsets - pairs // 3"),
    ("allocator: no decay", "_engines/shares.py", "1 + self.since_gain + _MEMORY * self.spent", "1 + self.spent"),
    ("allocator: no reserve", "_engines/shares.py", "* for_work, _MOST_STRETCH)", "* for_work, inf)"),
    ("reduction: a wrong lift", "_engines/reductions/wavelengths.py", "partial(_lift, m * a,", "partial(_lift, a,"),
    (
        "reduction: a bound carried over",
        "_engines/reductions/relatives.py",
        "        with self._carrying:\n",
        "        if self.bound.level >= self.home.incumbent.level:\n            self.home.prove(self.bound)\n"
        "        with self._carrying:\n",
    ),
    ("kernel: a second victim", "_engines/kernels/subsets.py", "if victim != FREE and victim != owner:", "if False:"),
    (
        "low bound: large weight",
        "_bounds/formulas.py",
        "w * w > problem.lambda_c * n",
        "w * w > problem.lambda_c * n // 2",
    ),
    ("low bound: quotient", "_bounds/residues.py", "in problem.banned if 2 * d != n]", "in problem.banned]"),
    ("low bound: linear", "_bounds/listed.py", "int(prices.sum()))", "int(prices.sum()) - 1)"),
    ("symmetry: ties", "_engines/exhaustive.py", "own[moved] <= hashes", "own[moved] < hashes"),
    ("symmetry: first orbit only", "_engines/exhaustive.py", "free = free & (least != d)", "return"),
    ("symmetry: constraints", "_space/multipliers.py", "group[problem.is_banned[group * d % n]]", "group[:]"),
    ("symmetry: span", "_space/multipliers.py", "if problem.span < n:", "if False:"),
    ("symmetry: mirror", "_engines/cpsat/dopr_symmetry.py", "self.problem.lambda_c == 1 and w > 2", "w > 2"),
    ("symmetry: difference 1", "_engines/cpsat/dopr_symmetry.py", " and not self.problem.constrained:", ":"),
    ("false refutation: dopr ranges", "_engines/cpsat/dopr_model.py", "(n - w + 2) // 2", "(n - w) // 2"),
    ("symmetry: mirror in tables", "_space/instance.py", "problem.lambda_c > 1 if mirrors", "False if mirrors"),
    ("false maximality", "_space/extension.py", "(least_gap, n // w)", "(least_gap, n // w - 1)"),
    ("kernel: wrong codeword", "_engines/kernels/evict.py", "_mark(s, victim, 1)", "_mark(s, victim, 0)"),
    ("kernel: false refutation", "_engines/kernels/cover.py", "node[SLACK] >= c.members[", "node[SLACK] > c.members["),
    ("kernel: symmetry", "_engines/kernels/grow.py", "(2 if k == 2 else 1)", "2"),
]


def caught(source: Path, cache: Path, fault: str = "") -> bool:
    """The tests that are likeliest to catch the fault run first."""
    likeliest = [name for word, names in LIKELIEST.items() if word in fault for name in names]
    environment = {**os.environ, "PYTHONPATH": str(source), "OOCSAT_CACHE_DIR": str(cache)}
    for tests in filter(None, (likeliest, TESTS)):
        command = [sys.executable, "-m", "pytest", "-q", "-x", "-n", "2", *(f"tests/{name}" for name in tests)]
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            return "FAILED" in done.stdout
    return False


def main(word: str = "") -> int:
    missed = 0
    with tempfile.TemporaryDirectory() as scratch:
        source, cache = Path(scratch, "src"), Path(scratch, "cache")
        shutil.copytree(ROOT / "src", source, ignore=shutil.ignore_patterns("__pycache__"))
        if caught(source, cache):
            sys.exit("The tests fail with no fault put in.")
        for name, file, old, new in (fault for fault in FAULTS if word in fault[0]):
            path = source / "oocsat" / file
            text = path.read_text()
            if text.count(old) != 1:
                sys.exit(f"{name}: {old!r} no longer stands once in {file}. Update FAULTS.")
            path.write_text(text.replace(old, new))
            found = caught(source, cache, name)
            path.write_text(text)
            missed += not found
            print("caught" if found else "MISSED", name, flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
