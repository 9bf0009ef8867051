from pathlib import Path

import pytest

FILES = Path(__file__).parents[1] / "data" / "published"


def verify(run, name, *flags):
    return run("verify", FILES / name, *flags)


@pytest.mark.parametrize(
    ("name", "flags", "n", "w", "size"),
    [
        ("notebook_prompt.txt", ("-n", 25), 25, 3, 3),
        ("mathematica_pair.txt", (), 31, 6, 1),
        ("database_record.txt", (), 21, 5, 1),
        ("database_entry.json", (), 21, 5, 1),
        ("json_other_keys.json", (), 25, 3, 4),
        ("c_array_2d.h", ("-n", 25), 25, 3, 4),
        ("n_is_users.py", ("--n", 25), 25, 3, 4),
        ("c_binary.h", (), 13, 3, 2),
        ("verilog.v", (), 13, 3, 2),
        ("matlab_display.txt", (), 13, 3, 2),
        ("r_matrix.txt", ("-n", 25), 25, 3, 3),
        ("ruler_length.txt", ("-n", 23), 23, 5, 1),
        ("conflict_avoiding.txt", (), 15, 3, 4),
    ],
)
def test_ordinary_forms_are_valid_and_raise_no_doubt(run, name, flags, n, w, size):
    done = verify(run, name, *flags, "--json")
    assert (done.status, done.err) == (0, "")
    assert (done.json["n"], done.json["w"], done.json["size"]) == (n, w, size)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("latex_pm.tex", "line 1: '\\pm'"),
        ("latex_cdot.tex", "line 1: '\\cdot'"),
        ("latex_ldots_inside.tex", "left out"),
        ("unicode_ellipsis.txt", "line 2: '…' stands for something left out"),
        ("total_row.csv", "line 4: it is a row of totals"),
        ("two_dimensional.txt", "two-dimensional"),
        ("triangle_set.txt", "rulers, of scope 7, use verify --rulers"),
    ],
)
def test_a_refusal_names_the_cause(run, name, cause):
    done = verify(run, name)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


@pytest.mark.parametrize(
    ("name", "flags", "kind"),
    [
        ("n_in_first_row_only.csv", (), "cross"),
        ("n_in_first_row_only.csv", ("-n", 25), "cross"),
        ("wavelength_comment.txt", (), "cross"),
        ("stated_weight.txt", (), "claim"),
    ],
)
def test_what_is_not_valid_is_not_called_so(run, name, flags, kind):
    done = verify(run, name, *flags, "--json")
    assert (done.status, done.json["lambda_c"], len(done.json["set_sizes"])) == (1, 1, 1)
    assert [violation["kind"] for violation in done.json["violations"]] == [kind]


def test_a_leave_is_checked_and_leaves_no_doubt(run):
    done = verify(run, "leave_line.txt", "--json")
    assert (done.status, done.json["size"], done.err) == (0, 4, "")


@pytest.mark.parametrize(
    ("name", "flag"), [("multipliers_in_words.txt", "--multipliers 10"), ("wrapped_line.txt", "--rows")]
)
def test_a_second_reading_is_refused_with_its_flag(run, name, flag):
    done = verify(run, name)
    assert done.status == 2 and flag in done.err


def test_a_design_is_held_to_its_index(run):
    missing = verify(run, "cdf_block_missing.txt", "--json").json
    assert (missing["valid"], missing["unused_differences"]) == (True, 12)
    assert "no difference family of index 1: 12 differences are unused" in missing["notes"][0]
    uneven = verify(run, "family_index_2.txt", "--json").json
    assert uneven["unused_differences"] is None
    assert "no difference family of index 2: the difference 1 occurs 5 times, and 6 never" in uneven["notes"][0]


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("separate_sets.txt", [7, 13, 21]),
        ("two_titled_codes.txt", [13, 13]),
        ("dict_by_length.py", [13, 21]),
        ("markdown_table.md", [13, 21]),
    ],
)
def test_catalogues(run, name, lengths):
    each = verify(run, name, "--each", "--json")
    assert each.status == 0
    assert [(code["n"], code["valid"]) for code in each.json["codes"]] == [(n, True) for n in lengths]
    together = verify(run, name)
    assert together.status == 1 and "--each" in together.out
