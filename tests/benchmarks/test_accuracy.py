import json

import pytest
from accuracy import main
from measuring import prose, scanned

from tests.benchmarks.support import page_of_prose, repository
from tests.readers import rectangles


@pytest.fixture
def run(tmp_path, capsys):
    """Lists rows of (set, PDF, pages, marks), where no PDF stands for a lost blob."""

    def listed(*rows):
        blobs = iter(repository(tmp_path, *(row[1] for row in rows if row[1])))
        lines = ["set\trepository\tblob\tpages\tmarks"]
        for name, data, pages, marks in rows:
            lines.append(f"{name}\ttown/papers\t{next(blobs) if data else 'f' * 40}\t{pages}\t{marks}")
        (tmp_path / "list.tsv").write_text("\n".join(lines))
        places = ["--list", tmp_path / "list.tsv", "--cache", tmp_path / "cache", "--clones", tmp_path / "town/{name}"]

        def benchmark(*options):
            status = main([str(argument) for argument in (*places, *options)])
            return status, "".join(capsys.readouterr())

        return benchmark

    return listed


def test_ordinary_rates_name_their_files_and_quote_no_text(run):
    benchmark = run(
        ("office", page_of_prose(), "all", 0),
        ("office", page_of_prose(1), "all", 0),
        ("office", page_of_prose(boxes=1, leaking=True), "all", 0),
        ("office", b"%PDF-1.4 and no more", "all", 0),
    )
    status, said = benchmark("--only", "office")
    assert status == 0
    assert "fail: 1 of 4\n    town/papers " in said
    for rate in ("warn: 0 of 4", "unread: 1 of 4", "refused by fix: 1 of 3", "changed to the eye by fix: 1 of 3"):
        assert rate in said
    assert "Quorvax" not in said


def test_records_are_counted_against_their_labels(run):
    benchmark = run(
        ("records", page_of_prose(boxes=2), "all", 3),
        ("records", page_of_prose(boxes=3), "1-1", 1),
        ("records", page_of_prose(), "all", "-"),
    )
    _, said = benchmark("--only", "records")
    for rate in ("marks located: 3 of 4", "extra marks: 2 of 4", "records with no mark located: 1 of 3"):
        assert rate in said


def test_a_missed_mark_and_a_false_one_do_not_cancel_out_where_boxes_are_labelled(run):
    two_boxes = page_of_prose(boxes=2)
    first = rectangles(two_boxes)[0]
    on_first = ",".join(str(round(edge)) for edge in first)
    benchmark = run(("pages", two_boxes, "1-1", f"{on_first} 360,12,420,30"), ("pages", page_of_prose(1), "1-1", 0))
    _, said = benchmark("--only", "pages")
    for rate in ("marks located: 1 of 2", "that are false: 1 of 2", "no mark located: 0 of 1", "false mark: 0 of 1"):
        assert rate in said


@pytest.mark.parametrize(("name", "marks"), [("pages", 3), ("held-out", "-"), ("records", "0,0,6,6")])
def test_marks_in_the_wrong_form_for_their_set_are_refused(run, name, marks):
    status, said = run((name, page_of_prose(), "1-1", marks))()
    assert status == 2
    assert "line 2: marks are boxes" in said


def test_only_scans_count_towards_the_scanned_widths(run):
    scan = scanned(prose(1, 1, lines=20))
    _, said = run(("records", scan, "all", 1), ("records", page_of_prose(boxes=2), "all", 2))("--only", "scans")
    assert "medium width findings cleared: 1 of 1" in said
    assert "refused by fix: 0 of 1" in said


def test_planted_marks_are_scored_and_a_file_that_got_worse_exits_1(run, tmp_path):
    benchmark, saved = run(*(("mixed", page_of_prose(n), "all", 0) for n in range(4))), tmp_path / "run.json"
    status, said = benchmark("--only", "planted", "--marks", 3, "--save", saved)
    assert status == 0
    assert "pages unharmed by fix: 3 of 3 (" in said
    assert benchmark("--only", "planted", "--marks", 1, "--compare", saved)[0] == 0
    saved.write_text(json.dumps(dict.fromkeys(json.loads(saved.read_text()), -1)))
    status, said = benchmark("--only", "planted", "--marks", 1, "--compare", saved)
    assert status == 1
    assert "worse: planted, pages unharmed by fix: town/papers " in said


def test_a_missing_file_is_named_and_exits_2(run):
    status, said = run(("records", page_of_prose(), "all", 0), ("records", None, "all", 0))("--only", "records")
    assert status == 2
    assert f"missing town/papers {'f' * 40}" in said
    assert "unread: 0 of 1" in said


def test_bad_input_is_explained(run, tmp_path):
    benchmark = run(("records", page_of_prose(), "2-3", 0))
    for options, message in [
        ([], "no such pages"),
        (["--only", "office"], "no file in the set office"),
        (["--compare", tmp_path / "list.tsv"], "was not written by --save"),
        (["--save", tmp_path / "absent/run.json"], "there is no folder"),
        (["--list", tmp_path / "absent.tsv"], "cannot read the list"),
    ]:
        status, said = benchmark(*options)
        assert status == 2
        assert message in said
