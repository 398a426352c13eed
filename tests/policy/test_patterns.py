from pathlib import Path

import pytest

from redactlint.policy.patterns import PathPattern


@pytest.mark.parametrize(
    ("pattern", "matching", "other"),
    [
        ("memo.pdf", "memo.pdf", "sub/memo.pdf"),
        ("*.pdf", "memo.pdf", "sub/memo.pdf"),
        ("drafts", "drafts/a/b.pdf", "drafts2/b.pdf"),
        ("./drafts/", "drafts/b.pdf", "a/drafts/b.pdf"),
        ("drafts/**", "drafts/a/b.pdf", "b.pdf"),
        ("**/draft-?.pdf", "draft-1.pdf", "draft-10.pdf"),
        ("a/**/z.pdf", "a/b/c/z.pdf", "b/z.pdf"),
        ("drafts\\*.pdf", "drafts/a.pdf", "a.pdf"),
        ("memo [final].pdf", "memo [final].pdf", "memo f.pdf"),
        ("../common/*.pdf", "../common/a.pdf", "common/a.pdf"),
        ("**", "a.pdf", "../a.pdf"),
        ("caf\u00e9.pdf", "cafe\u0301.pdf", "cafe.pdf"),
    ],
)
def test_patterns(pattern, matching, other):
    folder = Path("odd [folder]").absolute()
    parsed = PathPattern.parse(pattern, folder)
    assert parsed.matches(folder / matching)
    assert not parsed.matches(folder / other)
