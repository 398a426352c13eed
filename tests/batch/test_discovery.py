import os
from pathlib import Path

from redactlint import load_policy
from redactlint.batch.discovery import EXCLUDED, LINKED_FOLDER, NOT_A_PDF, SIDECAR, Skipped, discover, expanded
from tests.cli.support import posix_only, put


def names(selection):
    return [each.path.as_posix() for each in selection.inputs]


def test_a_folder_is_searched_in_order_for_pdfs_in_any_case():
    for name in ("b.PDF", "a/z.pdf", "a.pdf/inner.Pdf", ".hidden/h.pdf", ".git/x.pdf", "notes.txt"):
        put(name, "")
    selection = discover(["."], load_policy(), note_others=True)
    assert names(selection) == [".hidden/h.pdf", "a/z.pdf", "a.pdf/inner.Pdf", "b.PDF"]
    assert selection.skipped == [Skipped("notes.txt", NOT_A_PDF)]


def test_a_file_is_read_once_however_it_is_named():
    put("docs/a.pdf", "")
    assert names(discover(["docs", "docs/a.pdf", Path("docs/../docs").absolute()], load_policy())) == ["docs/a.pdf"]


def test_a_named_file_is_read_whatever_its_extension_even_after_its_folder():
    put("docs/scan.tmp", "")
    selection = discover(["docs", "docs/scan.tmp"], load_policy(), note_others=True)
    assert (names(selection), selection.skipped) == (["docs/scan.tmp"], [])


def test_exclude_applies_to_named_files_too():
    put(".redactlint.yaml", "exclude: [drafts]")
    draft = put("drafts/a.pdf", "")
    selection = discover([draft], load_policy())
    assert (selection.inputs, selection.skipped) == ([], [Skipped(str(draft), EXCLUDED)])


@posix_only
def test_pipes_broken_links_and_linked_folders_are_accounted_for():
    os.mkfifo("pipe.pdf")
    os.symlink("nowhere", "broken.pdf")
    os.symlink(".", "loop")
    selection = discover(["."], load_policy())
    errors = {each.name: each.error for each in selection.inputs}
    assert errors == {"broken.pdf": "no such file or folder", "pipe.pdf": "not a regular file"}
    assert selection.skipped == [Skipped("loop", LINKED_FOLDER)]


def test_a_sidecar_is_skipped_but_a_pdf_with_such_a_name_is_not():
    put("._a.pdf", b"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X")
    put("._b.pdf", "%PDF-1.7")
    selection = discover([".", "._a.pdf"], load_policy())
    assert (names(selection), selection.skipped) == (["._b.pdf"], [Skipped("._a.pdf", SIDECAR)])


def test_wildcards_that_no_shell_expanded():
    for name in ("in [1]/b.pdf", "in [1]/a.pdf", "in [1]/c.txt"):
        put(name, "")
    assert list(map(Path, expanded(["in [1]/*.pdf"]))) == [Path("in [1]/a.pdf"), Path("in [1]/b.pdf")]
    assert expanded(["*.none", "in [1]"]) == ["*.none", "in [1]"]


@posix_only
def test_two_links_to_a_file_and_two_names_that_differ_in_case_are_each_read():
    os.link(put("a.pdf", ""), "b.pdf")
    put("A.pdf", "")
    assert set(names(discover(["."], load_policy()))) == set(os.listdir())
