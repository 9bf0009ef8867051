"""`family`: solve each length and weight, then gather sets of those sizes by one of several methods."""

from collections.abc import Iterable
from functools import partial

from oocsat._bounds.formulas import best_formula_bound, most_sets
from oocsat._checks.between import MAX_FAMILY_PULSES
from oocsat._checks.greedy.method import MAX_KEYS, keys_of_a_codeword
from oocsat._commands.family.greedy import greedy_sets, least_correlated
from oocsat._commands.family.outcome import Family, checked_figures, checked_set
from oocsat._commands.family.rule import Member
from oocsat._commands.family.search import FamilySearch, exact_family, worth
from oocsat._domain.arguments import (
    DEFAULT_RULE,
    DEFAULT_TIME_LIMIT,
    FAMILY_METHODS,
    GREEDY_METHODS,
    RULES,
    FamilyMethod,
    FamilyRule,
    Seconds,
    Whole,
    choice,
    whole,
    wholes,
)
from oocsat._domain.errors import CheckError, InputError, Interrupted, LimitError
from oocsat._domain.forms import Word
from oocsat._domain.problem import Problem, pose
from oocsat._domain.result import Result, Status
from oocsat._portfolio.run import Run
from oocsat._portfolio.settings import OnProgress, checked_settings
from oocsat._portfolio.solving import solve_within

MAX_CLASSES = 16
_SOLVE_SECONDS_BESIDE_GREEDY = 2.0
_FIRST_TRY_SECONDS = 2.0
_FIRST_TRY_SHARE = 0.25
_GREEDY_SHARE = 0.9


def family(
    classes: Iterable[tuple[Whole, Whole]],
    lambda_a: Whole = 1,
    lambda_c: Whole = 1,
    *,
    sets: Whole | None = None,
    rule: FamilyRule | None = None,
    method: FamilyMethod = "auto",
    time_limit: Seconds = DEFAULT_TIME_LIMIT,
    workers: Whole | None = None,
    seed: Whole = 0,
    progress: OnProgress = None,
) -> Family:
    """Find many optimal codes that share no codeword, with a correlation of at most λc + 1 between codes.

    Args:
        classes: The (n, w) of each kind of code.
        lambda_a: The limit on autocorrelation.
        lambda_c: The limit on cross-correlation within each code.
        sets: The number of codes of each kind. By default, as many as possible for one kind, and one each for several.
        rule: How the correlation between different lengths is measured: "periodic" as both receivers see it, or "edop"
            as the shorter code's receiver does. The default is "periodic", and "edop" with the paper's methods.
        method: "auto", or one of the paper's greedy methods.
        time_limit: Seconds for the whole call. Compiling a kernel, which happens once, is not counted.
        workers: The number of threads. By default, one for each core.
        seed: Seeds the random choices. With one worker, a search that ends in time repeats exactly.
        progress: A function that is called often with a `Progress`.

    Returns:
        A `Family`, whose `sets` each hold a checked code.

    Raises:
        InputError: An argument makes no sense, or is past a limit of size (`LimitError`).
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.
        CheckError: The program's own checks disagree, which is a fault in oocsat.

    Example:
        >>> found = family([(13, 3)])
        >>> len(found.sets), found.count_proved
        (2, True)
    """
    run = Run(checked_settings(time_limit=time_limit, workers=workers, seed=seed), progress)
    problems = _problems(classes, whole("lambda_a", lambda_a), whole("lambda_c", lambda_c))
    each = None if sets is None else whole("sets", sets, 1)
    if each is None and len(problems) > 1:
        each = 1
    usual = "edop" if choice("method", method, FAMILY_METHODS) in GREEDY_METHODS else DEFAULT_RULE
    job = _Job(run, problems, each, usual if rule is None else choice("rule", rule, RULES), method)
    try:
        job.solve()
        return job.result()
    except KeyboardInterrupt:
        job.salvage()
        raise Interrupted(job.result()) from None


def _problems(classes: Iterable[tuple[Whole, Whole]], lambda_a: int, lambda_c: int) -> list[Problem]:
    pairs = [wholes("a length or weight", pair) for pair in classes] if isinstance(classes, Iterable) else []
    if not 0 < len(pairs) <= MAX_CLASSES or any(len(pair) != 2 for pair in pairs) or len(set(pairs)) < len(pairs):
        raise InputError(f"give 1 to {MAX_CLASSES} different pairs of a length and a weight, such as 19,3")
    problems = [pose(n, w, lambda_a, lambda_c) for n, w in pairs]
    if any(keys_of_a_codeword(w, lambda_c + 1) > MAX_KEYS // 10 for _, w in pairs):
        raise LimitError("the weight is too large for a family at this λc. Choose a smaller one")
    return problems


class _Job:
    def __init__(self, run: Run, problems: list[Problem], each: int | None, rule: str, method: str) -> None:
        self.run, self.problems, self.each, self.rule, self.method = run, problems, each, rule, method
        self.optima: dict[Problem, Result] = {}
        self.most = {p: most_sets(p, 1) for p in problems}  # a proved bound on the number of sets of the best size
        self.search: FamilySearch | None = None
        self.members: list[Member] = []
        pulses = sum((each or 1) * p.weights[0] * best_formula_bound(p).level for p in problems)
        if pulses > MAX_FAMILY_PULSES and min(self.most.values()) >= (each or 1):
            raise LimitError(f"a family may have up to {MAX_FAMILY_PULSES:,} pulses. Ask for fewer or shorter sets")

    def solve(self) -> None:
        run, share = self.run, self.run.left / (2 * len(self.problems))
        for problem in self.problems:
            try:
                best = solve_within(
                    run, problem, share if self.method == "auto" else min(share, _SOLVE_SECONDS_BESIDE_GREEDY)
                )
            except Interrupted as stop:
                self.optima[problem] = stop.result
                raise
            if not best.size and best.status == "optimal":
                raise InputError(f"{problem} has no codeword. Leave it out, or make it longer")
            self.optima[problem] = best
            self.most[problem] = most_sets(problem, max(1, best.size))
        if self.method != "auto":
            self._greedy()
        elif all(best.size for best in self.optima.values()) and not self._impossible():
            self._solver()

    def _may_shrink(self) -> bool:
        return self.rule == "periodic" and len({problem.n for problem in self.problems}) > 1

    def _impossible(self) -> bool:
        """Whether some length and weight are proved not to have as many optimal sets as are asked for."""
        proved = (self.most[p] for p, best in self.optima.items() if best.status == "optimal")
        return not self._may_shrink() and any(most < (self.each or 0) for most in proved)

    def _solver(self) -> None:
        run, first = self.run, self.problems[0]
        room = MAX_FAMILY_PULSES // (first.weights[0] * self.optima[first].size)
        wanted = {problem: self.each or min(room, self.most[problem]) for problem in self.problems}
        self.search = search = FamilySearch(run, self.optima, self.rule == "periodic")
        search.seek(wanted, min(_FIRST_TRY_SECONDS, _FIRST_TRY_SHARE * run.left), insist=False)
        for problem in self.problems:
            short = sum(owner == problem for owner, _ in search.best) < wanted[problem]
            if short and self.optima[problem].status == "optimal" and not self._may_shrink():
                self._pack_all_sets(problem, wanted[problem])
        if not self._impossible() and len(self.members) < min(sum(wanted.values()), sum(self.most.values())):
            search.seek(wanted, run.left, insist=self.each is not None)

    def _pack_all_sets(self, problem: Problem, wanted: int) -> None:
        job = partial(exact_family, size=self.optima[problem].size, most=wanted)
        if exact := self.run.compute(problem, job, self.run.left / (1 + len(self.problems))):
            if exact[1] < wanted:
                self.most[problem] = exact[1]
            if len(self.problems) == 1:
                self.members = [(problem, words) for words in exact[0]]

    def _greedy(self) -> None:
        run = self.run
        sets: dict[Problem, list[list[Word]]] = {problem: [] for problem in self.problems}
        try:
            for i, problem in enumerate(self.problems):
                steps = greedy_sets(problem, self.method == "greedy", sets[problem])
                seconds = _GREEDY_SHARE * run.left / (len(self.problems) - i)
                run.compute(problem, lambda _, steps=steps: steps, seconds)  # type: ignore[misc]
        finally:
            self._choose_among(sets)

    def _choose_among(self, sets: dict[Problem, list[list[Word]]]) -> None:
        found, periodic_rule = [], self.rule == "periodic"
        for problem, its_sets in sets.items():
            found += least_correlated([(problem, words) for words in its_sets], periodic_rule)
        room = MAX_FAMILY_PULSES
        for problem, words in least_correlated(found, periodic_rule, one_each=self.each == 1):
            room -= sum(map(len, words))
            if room >= 0 and sum(owner == problem for owner, _ in self.members) != self.each:
                self.members.append((problem, words))

    def salvage(self) -> None:
        """Stopped before any set was gathered, it still has the codes that it solved for."""
        solved = {problem: best for problem, best in self.optima.items() if best.size}
        if solved and not self.members and not (self.search and self.search.best):
            found = [(problem, list(best.codewords)) for problem, best in solved.items()]
            self.members = least_correlated(found, self.rule == "periodic", one_each=True)

    def result(self) -> Family:
        members = max(self.members, self.search.best if self.search else [], key=worth)
        members = [] if self._impossible() else sorted(members, key=lambda member: self.problems.index(member[0]))
        sets = tuple(checked_set(problem, words, self.optima[problem].upper_bound) for problem, words in members)
        first, run = self.problems[0], self.run
        cross_edop, cross_periodic = checked_figures(sets, self.rule, first.lambda_c + 1)
        counts = {problem: sum(owner == problem for owner, _ in members) for problem in self.problems}
        all_optimal = bool(sets) and all(member.status == "optimal" for member in sets)
        if all_optimal and any(counts[problem] > most for problem, most in self.most.items()):
            raise CheckError(f"a family has {list(counts.values())} sets, above the proved {list(self.most.values())}")
        proved = all_optimal and counts == self.most
        status: Status = "optimal" if proved else "feasible"
        if min(counts.values()) < (self.each or 1):
            status = "infeasible" if self._impossible() else "unknown"
        return Family(
            sets=sets,
            status=status,
            lambda_a=first.lambda_a[0],
            lambda_c=first.lambda_c,
            rule=self.rule,
            cross_edop=cross_edop,
            cross_periodic=cross_periodic,
            count_proved=proved,
            count_bound=sum(self.most.values()),
            method=self.method,
            seed=run.settings.seed,
            seconds=run.seconds,
        )
