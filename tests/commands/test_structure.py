"""Base codewords, out and in, and what `verify --structure` says of a code."""

import json
import random
from math import gcd

import pytest
from brute import necklace, orbit

import oocsat
from oocsat import Code, InputError, LimitError


def shapes(words, n, unit=1):
    return sorted(necklace([x * unit for x in word], n) for word in words)


def units_of(n):
    return [unit for unit in range(1, n) if gcd(unit, n) == 1]


def random_code(seed):
    """Some orbits, shifted and shuffled. It need not be valid, and may repeat a codeword or mix weights."""
    rng = random.Random(seed)
    n = rng.randint(7, 90)
    multipliers = rng.sample(units_of(n), rng.randint(0, 2))
    bases = [rng.sample(range(n), rng.choice([3, 3, 4, 2])) for _ in range(rng.randint(1, 3))]
    words = [word for base in bases + bases[: seed % 7 == 0] for word in sorted(orbit(base, multipliers, n))]
    rng.shuffle(words)
    return Code(n, [[(x + shift) % n for x in word] for word in words for shift in [rng.randrange(n)]])


@pytest.mark.parametrize("seed", range(80))
def test_the_structure_is_that_of_the_definitions(seed, tmp_path):
    code = random_code(seed)
    n, words, report = code.n, code.codewords, oocsat.verify(code, structure=True)
    group = [unit for unit in units_of(n) if shapes(words, n, unit) == shapes(words, n)]
    assert report.group_order == len(group) == len(orbit_of_one(report.multipliers, n)) and {*report.multipliers} <= {
        *group
    }
    orbits = [orbit(word, report.multipliers, n) for word in report.base_codewords]
    assert sorted(word for each in orbits for word in each) == shapes(words, n)
    assert report.orbit_lengths == list(map(len, orbits))
    used = {(x - y) % n for word in words for x in word for y in word}
    assert report.leave == [d for d in range(1, n // 2 + 1) if d not in used]
    oocsat.write(code, tmp_path / "code.orbits")
    assert shapes(oocsat.read(tmp_path / "code.orbits").codewords, n) == shapes(words, n)


def orbit_of_one(multipliers, n):
    found = {1}
    while new := {member * unit % n for member in found for unit in multipliers} - found:
        found |= new
    return found


def test_equivalent_codes_are_named(tmp_path):
    rng, codes = random.Random(1), list(oocsat.cliques(31, 3, maximum=True, classes=True))
    places = [rng.randrange(len(codes)) for _ in range(60)]
    multiples = [shapes(codes[at].codewords, 31, rng.randrange(1, 31)) for at in places]
    (tmp_path / "all.jsonl").write_text("".join(json.dumps({"n": 31, "codewords": each}) + "\n" for each in multiples))
    found = oocsat.verify(tmp_path / "all.jsonl", each=True, structure=True)
    firsts = [places.index(at) for at in places]
    assert [code.equivalent_to for code in found.codes] == [None if i == at else at for i, at in enumerate(firsts)]


def test_a_mirror_image_of_one_codeword_makes_another_code(tmp_path):
    for name, text in {"a": "0 1 3\n0 4 11\n", "b": "0 2 3\n0 4 11\n", "c": "0 2 3\n0 7 11\n"}.items():
        (tmp_path / f"{name}.txt").write_text(f"n = 29\n{text}")
    files = [tmp_path / f"{name}.txt" for name in "abc"]
    assert [code.equivalent_to for code in oocsat.verify(files, structure=True).codes] == [None, None, 0]


@pytest.mark.parametrize(
    ("n", "limit", "bases", "multiplier", "size"),
    [(24061, 1, [[0, 3, 7023, 7799]], 7, 2005), (421, 2, [[0, 1, 3, 23, 31], [0, 1, 5, 40, 122]], 2, 840)],
)
def test_a_large_code_takes_a_line_for_each_orbit(n, limit, bases, multiplier, size, tmp_path):
    oocsat.convert(bases, path := tmp_path / "code.orbits", n=n, multipliers=multiplier)
    report = oocsat.verify(path, limit, limit)
    assert (report.valid, report.size, len(path.read_text().splitlines())) == (True, size, 3 + len(bases))


def test_rows_may_be_base_codewords(tmp_path):
    (path := tmp_path / "paper.txt").write_text("{0, 1, 3, 24}\n")
    report = oocsat.verify(path, n=37, multipliers=10)
    assert (report.valid, report.size) == (True, 3) and "base codewords" in report.read_as
    assert oocsat.audit(path, n=37, multipliers=10).gap == 0
    assert oocsat.ber(path, n=37, multipliers=10).size == 3
    mirrored = oocsat.verify(path, n=37, multipliers=[10, -1])
    assert not mirrored.valid and "mirror image" in mirrored.read_as


def test_the_limit_holds_for_the_whole_code():
    with pytest.raises(LimitError, match="whole code"):
        oocsat.verify([[0, 1, 3, 7, 12], [0, 2, 9, 30, 77]], n=999_983, multipliers=5)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3 x", "6 x", "has 3 codewords, and not 6"),
        ("multipliers: 10\n", "", "may be cut short"),
        ("multipliers: 10", "multipliers: 37", "shares the factor"),
        ("3 x", "three", "is neither"),
    ],
)
def test_an_edited_file_of_orbits_is_refused_by_its_cause(tmp_path, old, new, cause):
    oocsat.convert([[0, 1, 3, 24]], path := tmp_path / "code.orbits", n=37, multipliers=10)
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        oocsat.read(path)


def test_a_file_of_orbits_that_lost_a_line_is_not_valid(tmp_path):
    oocsat.write(oocsat.solve(61, 4, multipliers=13), path := tmp_path / "code.orbits")
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-1]))
    assert not oocsat.verify(path).valid


def test_codes_with_wavelengths_have_no_structure(tmp_path):
    code = oocsat.solve(5, 3, wavelengths=3).code
    for attempt in (lambda: oocsat.verify(code, structure=True), lambda: oocsat.write(code, tmp_path / "a.orbits")):
        with pytest.raises(InputError, match="wavelength"):
            attempt()


def test_the_result_of_a_search_reads_back_unchanged(tmp_path):
    oocsat.write(result := oocsat.solve(181, 6), tmp_path / "code.orbits")
    assert oocsat.read(tmp_path / "code.orbits") == result.code
