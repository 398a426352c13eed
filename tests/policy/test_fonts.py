"""The font files that a policy lists under `fonts`."""

from pathlib import Path

import pytest

from redactlint import load_policy
from redactlint.errors import PolicyError
from tests.cli.support import put, run, tree
from tests.font_files import write_font
from tests.pdfs import memo

RESTRICTED, PREVIEW_AND_PRINT, EDITABLE, BITMAPS_ONLY = 0x0002, 0x0004, 0x0008, 0x0200
UNUSABLE = {
    "missing": lambda path: None,
    "a folder": lambda path: path.mkdir(),
    "empty": lambda path: put(path, b""),
    "no font": lambda path: put(path, "A letter to the editor."),
    "restricted": lambda path: write_font(path, "非", fs_type=RESTRICTED),
    "bitmaps only": lambda path: write_font(path, "非", fs_type=BITMAPS_ONLY),
}


def test_each_path_starts_from_its_own_policys_folder_and_the_extending_policy_comes_first():
    own, inherited = Path("team/own.ttf"), Path("office/fonts/inherited.ttf")
    for path in (own, inherited):
        write_font(path, "非")
    put("office/base.yaml", "fonts: [fonts/inherited.ttf]")
    put("team/policy.yaml", "extends: ../office/base.yaml\nfonts: [own.ttf]")
    assert load_policy("team/policy.yaml").fonts == (own.resolve(), inherited.resolve())


@pytest.mark.parametrize("fs_type", [0, PREVIEW_AND_PRINT, EDITABLE])
def test_a_font_that_may_be_embedded_is_accepted(fs_type):
    write_font(Path("label.ttf"), "非", fs_type=fs_type)
    assert [path.name for path in load_policy(put("policy.yaml", "fonts: [label.ttf]")).fonts] == ["label.ttf"]


@pytest.mark.parametrize("kind", UNUSABLE)
def test_an_unusable_font_is_an_error_that_names_it_and_its_line(kind):
    UNUSABLE[kind](Path("label.ttf"))
    with pytest.raises(PolicyError, match=r"policy\.yaml\D+3\b.*label\.ttf"):
        load_policy(put("policy.yaml", "extends: default\nfonts:\n  - label.ttf\n"))


def test_an_unusable_font_stops_the_command_before_it_writes():
    put("memo.pdf", memo())
    put(".redactlint.yaml", "fonts: [label.ttf]")
    before = tree()
    done = run("fix", "memo.pdf", "--out", "out.pdf")
    assert (done.returncode, tree()) == (2, before)
    (line,) = done.stderr.splitlines()
    assert "label.ttf" in line
