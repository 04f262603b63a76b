import numpy as np
import pytest

from gpuvision._cli.tables import parse_table

KERNEL = [[0.25, -1, 0], [1250.5, 2, 0.5]]


@pytest.mark.parametrize(
    "text",
    [
        "0.25 -1 0\n1250.5 2 .5",
        "\n  2.5e-1   \u22121   0  # top\r\n\r\n  1250.5\u00a0  +2   1/2\r\n",
        "0.25,-1,0,\r1250.5, 2, 50%,\r,,,\r",
        "0.25\t-1\t0\n1,250.5\t2\t0.5\n",
        "0,25\t-1\t0\n1250,5\t2\t0,5\n",
        "0,25 -1 0\n1250,5 2 0,5\n",
        "sep=;\n0,25;-1;0\n1.250,5;2;0,5\n",
        '"0,25","-1","0"\n"1250,5","2","0,5"\n',
        "Kernel; 3 x 2, Größe\nleft,middle,right\n0.25,-1,0\n1250.5,2,0.5\n",
        ",a,b,c\ntop,0.25,-1,0\nbottom,1250.5,2,0.5\n",
        ",0,1,2\n0,0.25,-1,0\n1,1250.5,2,0.5\n",
        ",,,\n,0.25,-1,0\n,1250.5,2,0.5\n",
        "[0.25 -1 0; 1250.5 2 0.5]",
        "[[0.25, -1, 0], [1250.5, 2, 0.5]]",
        "[[ 0.25 -1.  0. ]\n [1250.5  2.  0.5]]",
        "| 0.25 | -1 | 0 |\n| 1250.5 | 2 | 0.5 |",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_spellings_of_one_kernel(text, encoding):
    np.testing.assert_array_equal(parse_table(text.encode(encoding)), KERNEL)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"1,2,1\n", [[1, 2, 1]]),
        (b"1,-1\n1,0\n", [[1, -1], [1, 0]]),
        (b"1, 20\n3, 40\n", [[1, 20], [3, 40]]),
        (b"0,25;0,5;0,25", [[0.25, 0.5, 0.25]]),
        (b"1,2,1;2,4,2", [[1, 2, 1], [2, 4, 2]]),
        (b"weight\n1\n2\n", [[1], [2]]),
        (b"Gau\xdf 3x3\n1;2\n", [[1, 2]]),
    ],
)
def test_small_tables(data, expected):
    assert parse_table(data).tolist() == expected


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no numbers"),
        (b"1 2 1\n1 2\n", "line 2 has 2 numbers, but line 1 has 3"),
        (b"1 2 l\n2 4 2\n", "line 1: 'l' is not a number"),
        (b"l 2 1\n2 4 2\n", "line 1: 'l' is not a number"),
        (b"1,,1\n2,4,2\n", "line 1: a cell is empty"),
        (b"NaN\n1\n2\n", "line 1: 'NaN'"),
        (b"1,#DIV/0!\n1,2\n", "#DIV/0!"),
        (b"1/0 1", "'1/0' is not"),
        (b"1 2\n2 4\ntotal 6\n", "line 3: 'total'"),
        (b"0,25\n0,5\n0,25\n", "line 1: 0,25 may be one number or two"),
        (b"1,000;2;1\n", "thousands or decimals"),
        (b"0,5;1.25;1\n", "decimal commas"),
        (b"PK\3\4\x14\0", "save a spreadsheet as CSV"),
    ],
)
def test_doubt_is_refused_with_its_line(data, cause):
    with pytest.raises(ValueError, match=cause):
        parse_table(data)
