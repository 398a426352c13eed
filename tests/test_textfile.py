import codecs

import pytest

from redactlint.textfile import CodePageError, decode_text

TEXT = "name: Zoë Łąka\nnext: line\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_forms_read_alike(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding)) == TEXT


def test_big_endian_mark():
    assert decode_text(codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be")) == TEXT


def test_empty_file_is_empty_text():
    assert decode_text(b"") == ""


def test_joined_files_lose_every_mark_and_the_dos_end():
    assert decode_text(2 * "a\n".encode("utf-8-sig") + b"\x1a") == "a\na\n"


def test_code_page_is_named_by_line_and_not_quoted():
    with pytest.raises(CodePageError, match="line 2 is not UTF-8") as caught:
        decode_text("first\r\nZoë\r\n".encode("cp1252"))
    assert "Zo" not in str(caught.value)


def test_truncated_utf16():
    with pytest.raises(ValueError, match="byte-order mark"):
        decode_text(TEXT.encode("utf-16")[:-1])


@pytest.mark.parametrize("data", [b"ab\0\0\x01\x02c", b"\x89PNG\r\n\x1a\n\0\0\0\r"])
def test_binary_data(data):
    with pytest.raises(ValueError, match="binary"):
        decode_text(data)


def test_a_stray_zero_byte_does_not_make_a_short_list_utf_16():
    with pytest.raises(ValueError, match="line 1 holds binary data"):
        decode_text(b"Inkpot\0\nTarn\n\n")
