import pytest

from seisrel.errors import InputError
from seisrel.text import decode, read_text, replacing

TEXT = 'name = "Düzce"\nseed = 1\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_read_alike(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding)) == TEXT


def test_a_file_past_the_limit_is_refused(tmp_path):
    (tmp_path / "big").write_bytes(b"1" * 2_000_001)
    with pytest.raises(InputError, match="over the limit of 2 MB"):
        read_text(tmp_path / "big", max_bytes=2_000_000)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with pytest.raises(OSError, match="full"), replacing(path) as draft:
        draft.write_text("half")
        raise OSError("full")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("table.csv", "old")]


def test_a_stray_byte_does_not_garble_utf8():
    assert decode("Düzce Çerkeş İzmit".encode() + b" \xe9") == "Düzce Çerkeş İzmit \ufffd"
