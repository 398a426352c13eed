import zlib
from pathlib import Path

import pytest
from gathering import BenchmarkError, Entry, gather, read_list

from tests.benchmarks.support import repository

HEADER = "set\trepository\tblob\tpages\tmarks\n"
LOST = "f" * 40


def entry(blob, name="town/papers"):
    return Entry("office", name, blob, None, 0)


@pytest.fixture(params=["clone", "url"])
def source(request, tmp_path):
    url = tmp_path.as_uri() + "/{owner}/{name}"
    return {"url": url, "clones": f"{tmp_path}/{{owner}}/{{name}}" if request.param == "clone" else None}


def test_old_and_new_versions_are_gathered(tmp_path, source):
    blobs = repository(tmp_path, b"old", b"new")
    files, missing = gather([entry(blob) for blob in blobs], tmp_path / "cache", **source)
    assert [path.read_bytes() for path in files.values()] == [b"old", b"new"]
    assert not missing


def test_a_lost_blob_or_repository_is_reported_and_the_rest_are_gathered(tmp_path, source):
    (blob,) = repository(tmp_path, b"kept")
    entries = [entry(LOST), entry(blob), entry("e" * 40, "town/gone")]
    files, missing = gather(entries, tmp_path / "cache", **source)
    assert list(files) == [entries[1]]
    assert missing[entries[0]] == "the repository does not have this blob"
    assert "town/gone" in missing[entries[2]]


def test_a_damaged_copy_in_the_cache_is_replaced(tmp_path, source):
    entries = [entry(blob) for blob in repository(tmp_path, b"whole")]
    (path,) = gather(entries, tmp_path / "cache", **source).files.values()
    path.write_bytes(b"who")
    gather(entries, tmp_path / "cache", **source)
    assert path.read_bytes() == b"whole"


def test_a_blob_that_does_not_match_its_hash_is_missing(tmp_path):
    (blob,) = repository(tmp_path, b"true")
    stored = tmp_path / "town/papers/.git/objects" / blob[:2] / blob[2:]
    stored.chmod(0o600)
    stored.write_bytes(zlib.compress(b"blob 5\0false"))
    gathered = gather([entry(blob)], tmp_path / "cache", url="", clones=f"{tmp_path}/town/{{name}}")
    assert gathered == ({}, {entry(blob): "its content does not match its hash"})


def test_git_is_needed_only_for_what_the_cache_lacks(tmp_path, source, monkeypatch):
    entries = [entry(blob) for blob in repository(tmp_path, b"cached")]
    gather(entries, tmp_path / "cache", **source)
    monkeypatch.setenv("PATH", "")
    assert gather(entries, tmp_path / "cache", **source).files
    with pytest.raises(BenchmarkError, match="git is needed"):
        gather([entry(LOST)], tmp_path / "cache", **source)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "header"),
        (HEADER, "at least one row"),
        (f"{HEADER}office\ta/b\t{LOST}\n", "line 2: expected 5"),
        (f"{HEADER}novels\ta/b\t{LOST}\tall\t0\n", "set is 'novels'"),
        (f"{HEADER}office\t../b\t{LOST}\tall\t0\n", "repository is"),
        (f"{HEADER}office\ta/b\tfffffff\tall\t0\n", "blob is"),
        (f"{HEADER}records\ta/b\t{LOST}\t3-2\t0\n", "run backwards"),
        (f"{HEADER}records\ta/b\t{LOST}\tall\tfew\n", "marks is"),
        (HEADER + f"office\ta/b\t{LOST}\tall\t0\n" * 2, "line 3: this file is listed already"),
    ],
)
def test_a_malformed_list_is_refused(tmp_path, text, message):
    (tmp_path / "list.tsv").write_text(text)
    with pytest.raises(BenchmarkError, match=message):
        read_list(tmp_path / "list.tsv")


def test_the_projects_own_list_is_well_formed():
    entries = read_list(Path(__file__).parents[2] / "benchmarks/accuracy.tsv")
    assert {each.set for each in entries} == {"mixed", "office", "fitting", "records", "pages", "held-out"}
