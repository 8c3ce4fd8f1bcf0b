import pandas as pd
import pytest

from seisrel.assessment.published import PublishedTable, compare, with_rows
from seisrel.errors import InputError

ENTRY = PublishedTable(title="Table 1", file="paper.csv", keys=("level", "storey"))
OURS = {"reliability": pd.DataFrame({"level": ["IO", "IO"], "storey": [1, 2], "beta": [1.5, 2.0]})}


@pytest.mark.parametrize(
    "content",
    [
        b"level,storey,beta\nIO,1,1.25\nIO,2,\nLS,1,3\n",
        "Table 1\r\n\r\nLevel;Storey;Beta\r\nIO;1;1,25\r\n;;\r\nIO;2;\r\nLS;1;3\r\n".encode("utf-16"),
    ],
)
def test_a_file_of_published_values_is_set_beside_ours(tmp_path, content):
    (tmp_path / "paper.csv").write_bytes(content)
    table = compare(with_rows([ENTRY], tmp_path), OURS)
    assert list(table.published) == [1.25, 3]
    assert table.difference[0] == 0.25 and pd.isna(table.computed[1])


@pytest.mark.parametrize(
    ("content", "words"), [("level,beta\nIO,1\n", "level, storey, beta"), ("level,storey,beta\nIO,1,>8\n", "line 2")]
)
def test_a_wrong_file_is_refused_by_name(tmp_path, content, words):
    (tmp_path / "paper.csv").write_text(content)
    with pytest.raises(InputError, match=f"paper.csv.*{words}"):
        with_rows([ENTRY], tmp_path)
