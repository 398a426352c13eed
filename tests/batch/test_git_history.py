"""`redactlint history`, on real repositories."""

import hashlib
import sys
from pathlib import Path

import pytest
import yaml

from tests import pdfs
from tests.cli.support import ROOT, SECRET, execute, posix_only, put, run, run_action, run_json, shell, tree
from tests.readers import fixed

pytestmark = posix_only


def git(*words, **options):
    return execute("git", *words, check=True, **options).stdout.strip()


@pytest.fixture(autouse=True)
def repository(in_empty_folder, tmp_path, monkeypatch):
    monkeypatch.setenv(
        "GIT_CONFIG_GLOBAL", str(put(tmp_path / "config", "[user]\nname = Test\nemail = t@example.invalid"))
    )
    git("init", "-b", "main", "work")
    monkeypatch.chdir("work")


def commit(files):
    for name, data in files.items():
        Path(name).unlink() if data is None else put(name, data)
    git("add", "-A")
    git("commit", "-m", "Documents")
    return git("rev-parse", "HEAD")


def failing(*words, **options):
    _, report = run_json("history", *words, **options)
    gated = ((entry, each) for entry in report["files"] for each in entry["findings"] if each["severity"] != "low")
    return {(entry["commit"], entry["path"], each["rule"]) for entry, each in gated}


SOUND = pdfs.page(pdfs.text(pdfs.OPENING))


def test_a_leak_that_a_later_commit_repairs_is_found_and_the_work_tree_is_left_alone():
    first = commit({"a.pdf": pdfs.memo()})
    commit({"a.pdf": fixed(pdfs.memo())})
    before = tree()
    assert run("check").returncode == 0
    assert (first, "a.pdf", "text-under-box") in failing()
    assert failing(f"{first}..HEAD") == set()
    done = run("history")
    assert (done.returncode, SECRET in done.stdout, "redactlint fix" in done.stdout) == (1, False, False)
    assert f"{first[:12]}:a.pdf" in done.stdout
    assert git("rev-parse", f"{first}:a.pdf") in done.stdout
    assert "git filter-repo" in done.stdout
    assert tree() == before


def test_a_draft_that_shows_what_is_redacted_later_under_another_name():
    draft = commit({"draft.bin": pdfs.memo(box=False)})
    later = commit({"draft.bin": None, "out/final.pdf": fixed(pdfs.memo())})
    assert failing() == {(draft, "draft.bin", "inconsistent-redaction")}
    _, report = run_json("history")
    assert report["files"][0]["findings"][0]["elsewhere"] == {"path": "out/final.pdf", "page": 1, "commit": later}


def test_a_later_decision_to_release_the_words_is_no_leak():
    commit({"a.pdf": fixed(pdfs.memo())})
    commit({"a.pdf": pdfs.memo(box=False)})
    assert run("history").returncode == 0


def test_each_blob_is_read_once_on_every_branch_and_in_merges():
    commit({"a.pdf": SOUND, "copy of a.pdf": SOUND})
    git("switch", "-c", "side")
    commit({"a.pdf": None, "é\nb.pdf": SOUND, "notes.txt": "Mentions %PDF- in passing"})
    git("switch", "main")
    commit({"other.txt": ""})
    git("merge", "--no-commit", "side")
    merge = commit({"late.pdf": pdfs.memo()})
    git("tag", "kept")
    git("reset", "--hard", "HEAD~")
    _, report = run_json("history")
    assert [entry["path"] for entry in report["files"]] == ["a.pdf", "late.pdf"]
    assert report["files"][1]["commit"] == merge
    assert run("history", "main").returncode == 0


def test_a_baseline_excuses_one_version_alone():
    commit({"a.pdf": pdfs.memo()})
    assert run("history", "--write-baseline", "../known.json").returncode == 0
    assert run("history", "--baseline", "../known.json").returncode == 0
    commit({"a.pdf": pdfs.memo("Quillfeathen")})
    assert run("history", "--baseline", "../known.json").returncode == 1


def test_what_a_clone_lacks_is_said():
    commit({"a.pdf": pdfs.memo()})
    commit({"a.pdf": SOUND})
    git("config", "uploadpack.allowFilter", "true")
    for option, said in (("--depth=1", "shallow"), ("--filter=blob:none", "partial clone")):
        git("clone", option, Path.cwd().as_uri(), f"../{said}")
        done = run("history", cwd=f"../{said}")
        assert (done.returncode, said in done.stderr) == (2, True), done.stderr
    git("clone", "--bare", ".", "../bare")
    assert run("history", cwd="../bare").returncode == 1


def test_lfs_content_is_read_if_it_is_there_and_missed_aloud_if_not():
    data = pdfs.memo()
    name = hashlib.sha256(data).hexdigest()
    commit({"a.pdf": f"version https://git-lfs.github.com/spec/v1\noid sha256:{name}\nsize {len(data)}\n"})
    done = run("history")
    assert (done.returncode, "git lfs fetch" in done.stderr) == (2, True)
    put(f".git/lfs/objects/{name[:2]}/{name[2:4]}/{name}", data)
    done = run("history")
    assert (done.returncode, "host's LFS store" in " ".join(done.stdout.split())) == (1, True)


def test_bad_use_gets_a_clear_error():
    assert run("history").returncode == 0
    commit({"a.pdf": SOUND})
    for done in (run("history", "nowhere..main"), run("history", "--", "--output=x"), run("history", cwd="..")):
        assert (done.returncode, done.stderr.count("\n"), done.stderr[:16]) == (2, 1, "redactlint: git:")
    assert not Path("x").exists()


def test_the_hook_blocks_a_push_of_a_leak_that_was_repaired_since(tmp_path, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))
    [hook] = [
        h for h in yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text()) if h["id"] == "redactlint-history"
    ]
    config = yaml.safe_dump({"repos": [{"repo": "local", "hooks": [hook | {"language": "system"}]}]})
    git("init", "--bare", "../remote")
    git("remote", "add", "origin", "../remote")
    execute(sys.executable, "-m", "pre_commit", "install", "--hook-type", "pre-push", check=True)
    commit({".pre-commit-config.yaml": config, "old.pdf": pdfs.memo("Marrowbone")})
    assert shell("git push origin main").returncode == 1
    git("push", "--no-verify", "origin", "main")
    commit({"a.pdf": SOUND})
    assert shell("git push origin main").returncode == 0
    leak = commit({"b.pdf": pdfs.memo()})
    commit({"b.pdf": None})
    blocked = shell("git push origin main")
    assert (blocked.returncode, f"{leak[:12]}:b.pdf" in blocked.stdout, "old.pdf" in blocked.stdout) == (1, True, False)


def test_the_action_takes_a_range():
    first = commit({"a.pdf": pdfs.memo()})
    commit({"a.pdf": SOUND})
    assert [run_action({"history": each}).returncode for each in ("", "all", f"{first}..HEAD")] == [0, 1, 0]


def test_a_pdf_with_a_byte_order_mark_is_read_and_a_text_that_mentions_the_header_is_not():
    first = commit({"download": b"\xef\xbb\xbf" + pdfs.memo(), "notes.txt": "A PDF starts with %PDF-1.7 and so on."})
    assert {each[:2] for each in failing()} == {(first, "download")}
    assert run("history").returncode == 1


def test_a_partial_clone_that_lacks_a_file_of_any_name_is_an_error():
    commit({"a.pdf": SOUND, "download": pdfs.memo()})
    commit({"download": None})
    git("config", "uploadpack.allowFilter", "true")
    git("clone", "--filter=blob:none", Path.cwd().as_uri(), "../partial")
    done = run("history", cwd="../partial")
    assert (done.returncode, "lacks 1 other file" in done.stderr) == (2, True)


def test_a_submodule_and_an_archive_are_named_as_skipped():
    first = commit({"a.pdf": SOUND, "batch.zip": b"PK"})
    git("update-index", "--add", "--cacheinfo", f"160000,{first},records")
    git("commit", "-m", "Records")
    said = run("history").stderr
    assert "records: skipped: a submodule" in said
    assert "batch.zip: skipped" in said


@pytest.mark.parametrize("target", ["HEAD^{tree}", "HEAD:a.pdf"])
def test_a_tag_of_a_tree_or_a_blob_is_read(target):
    first = commit({"b.pdf": SOUND})
    commit({"a.pdf": pdfs.memo()})
    git("tag", "-a", "-m", "Kept", "kept", target)
    git("reset", "--hard", first)
    assert run("history", "main").returncode == 0
    assert [run("history", *words).returncode for words in ([], ["kept"])] == [1, 1]


def test_a_rename_to_a_withheld_term_is_found():
    commit({"a.pdf": SOUND})
    terms = put("../terms.txt", SECRET)
    assert run("history", "--withhold", terms).returncode == 0
    renamed = commit({"a.pdf": None, f"{SECRET}.pdf": SOUND})
    assert failing("--withhold", terms) == {(renamed, "[withheld].pdf", "withheld-term")}


def test_the_advice_fits_a_commit_that_was_not_pushed():
    git("update-ref", "refs/remotes/origin/main", commit({"b.pdf": SOUND}))
    leak = commit({"a.pdf": pdfs.memo()})
    assert "do not push" in " ".join(run("history").stdout.split())
    git("update-ref", "refs/remotes/origin/main", leak)
    assert "force-push" in run("history").stdout


def test_as_gits_own_hook_it_reads_every_ref_and_only_what_is_new():
    old = commit({"old.pdf": pdfs.memo("Inkpot")})
    clean, none = commit({"b.pdf": SOUND}), "0" * 40
    leak = commit({"a.pdf": pdfs.memo()})
    lines = [f"refs/heads/a {clean} refs/heads/a {old}", f"(delete) {none} refs/heads/gone {old}"]
    assert failing("--pushed", input="\n".join(lines)) == set()
    lines.append(f"refs/heads/b {leak} refs/heads/b {none}")
    assert {each[:2] for each in failing("--pushed", input="\n".join(lines))} == {(leak, "a.pdf")}
    assert run("history", "--pushed", input="something else").returncode == 2
