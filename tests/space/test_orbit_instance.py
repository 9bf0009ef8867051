"""Tables of orbits, against brute force."""

import brute
import pytest

from oocsat._domain.problem import pose
from oocsat._domain.steps import finish
from oocsat._space.instance import full_instance
from oocsat._space.multipliers import subgroups, symmetries
from oocsat._space.orbit_instance import orbit_instance, orbits_of


@pytest.mark.parametrize(
    "args", [(21, 3, 1, 1), (28, 4, 1, 1), (13, 4, 2, 2), (15, 4, 2, 2), (20, 3, 2, 1), (12, 4, 3, 2)]
)
def test_an_orbit_table_holds_codes_and_nothing_else(args):
    problem, n = pose(*args), args[0]
    words = finish(full_instance(problem)).words
    for group in finish(subgroups(symmetries(problem), n, 100, mirror=problem.lambda_c == 1)):
        instance = finish(orbit_instance(problem, group, [words]))
        orbits = [orbits_of(problem, [word], group) for word in instance.codewords(range(len(instance)))]
        assert [len(orbit) for orbit in orbits] == instance.gain.tolist()
        assert all(brute.is_code(orbit, n, *args[2:]) for orbit in orbits)
        every = [orbits_of(problem, [tuple(word)], group) for word in words.tolist()]
        assert bool(orbits) == any(brute.is_code(orbit, n, *args[2:]) for orbit in every)
