"""Tables of points in text files."""

import codecs
import gzip

import numpy as np
import pytest

from minsum.io import FileError, read_file

CLEAN = "name,mass,cost\nZoë,1.5,1200.25\nAnn Lee,-2.25,30\nBo,4,0.5\nCy,7.75,2\n"
POINTS = [[1.5, 1200.25], [-2.25, 30], [4, 0.5], [7.75, 2]]
NAMES = ("Zoë", "Ann Lee", "Bo", "Cy")
BODY = CLEAN.split("\n", 1)[1]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

SAVED = {
    "clean": CLEAN,
    "utf-8 mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "double spaced": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "dos end": CLEAN + "\x1a",
    "semicolons": CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", " | "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "whitespace": CLEAN.replace(",", " \t ").replace("Ann Lee", '"Ann Lee"'),
    "quoted": "".join('"' + row.replace(",", '","') + '"\n' for row in CLEAN.splitlines()),
    "decimal commas": EUROPEAN,
    "decimal commas, no header": EUROPEAN.split("\n", 1)[1],
    "decimal commas, whitespace": EUROPEAN.replace(";", " ").replace("Ann Lee", '"Ann Lee"'),
    "thousands points": EUROPEAN.replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("1200", "1\u00a0200"),
    "thousands commas": CLEAN.replace("1200.25", '"1,200.25"'),
    "typographic minus": CLEAN.replace("-", "−"),
    "exponents": CLEAN.replace("30", "+3E1").replace("0.5", ".5"),
    "excel hint": "sep=;\n" + EUROPEAN,
    "title": "Survey of 2024, second wave\n\n" + CLEAN,
    "padded title": "Survey,,\n,,\n" + CLEAN,
    "export details": "Author,Kim\nRows,4\n\n" + CLEAN,
    "group names": ",measured,\n" + CLEAN,
    "units": "name,mass,cost\n,kg,EUR\n" + BODY,
    "units as dashes": "name,mass,cost\n,-,-\n" + BODY,
    "markdown": "".join(
        f"|{row}|\n" for row in ["name,mass,cost", "---,--:,--:", *BODY.splitlines()]
    ).replace(",", "|"),
    "no header": BODY,
    "title, no header": "Survey\n" + BODY,
    "count, no header": "4\n" + BODY,
    "header without corner": "mass,cost\n" + BODY,
    "years as header": "name,2019,2020\n" + BODY,
    "empty corner, numeric header": ",400.5,410\n" + BODY,
    "empty rows": CLEAN.replace("Bo", "\n  \n,,\nBo") + ",,\n\n",
    "comments": "# made today\n" + CLEAN.replace("Bo", "# Al,9,9\nBo"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "footnote": CLEAN + "\nSource: our own\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators below the header": "name,mass,cost\n" + BODY.replace("\n", ",\n"),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_points_and_names(read, way):
    data = read(SAVED[way])
    assert (data.X.tolist(), data.row_names, data.metric) == (POINTS, NAMES, "sqeuclidean")


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("5\n", [[5]]),
        ("3\n1\n2\n5\n", [[3], [1], [2], [5]]),
        ("body mass\n3\n1\n", [[3], [1]]),
        ("1,2\n3,4\n5,6\n", [[1, 2], [3, 4], [5, 6]]),
        ("0,0\n0,1\n", [[0, 0], [0, 1]]),
        ("0 0 0\n1 0 0\n0 1 0\n", [[0, 0, 0], [1, 0, 0], [0, 1, 0]]),
        ("1,2,3\n4,5,6\n7,8,9\n", [[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
        ("x,y\n1,5\n2,9\n3,4\n4,4\n", [[1, 5], [2, 9], [3, 4], [4, 4]]),
        ("Plot 1,5\nPlot 2,7\n", [[5], [7]]),
        ("1,5 200,5\n2,5 300,25\n", [[1.5, 200.5], [2.5, 300.25]]),
        ("1 2\t3\n4 5\t7\n", [[1, 2, 3], [4, 5, 7]]),
        ("x,y,tags\n1,2,3;4;5;6\n2,1,7;8;9;6\n3,9,1;1;1;1\n", [[1, 2], [2, 1], [3, 9]]),
        ("# x y\n1.5 2\n3 4\n", [[1.5, 2], [3, 4]]),
        ('"x" "y"\n"1" 4 53\n"2" 5 63\n"3" 9 1\n', [[4, 53], [5, 63], [9, 1]]),
        (",0,1\n0,7,5\n1,2,9\n2,4,4\n", [[7, 5], [2, 9], [4, 4]]),
        (",0,1\n0,7,5\n1,2,9\n", [[7, 5], [2, 9]]),
        ("Na,K\n1,2\n4,3\n5,5\n", [[1, 2], [4, 3], [5, 5]]),
        ('id,x\n"a\nb, ""c""",1\n#2,5\n', [[1], [5]]),
        (
            "x\ty\n1.234\t5.678\n2.345\t6.789\n3.456\t1\n",
            [[1.234, 5.678], [2.345, 6.789], [3.456, 1]],
        ),
        ("a;b\n1.234;0,5\n2.345;1,5\n12;2\n", [[1234, 0.5], [2345, 1.5], [12, 2]]),
    ],
)
def test_small_tables(read, text, points):
    data = read(text)
    assert (data.X.tolist(), data.metric) == (points, "sqeuclidean")


FRACTIONS = "".join(f"{n}.5,{n * n}.25\n" for n in range(6))
SIZED = "12 2\n" + "".join(f"{n * n} {n}\n" for n in range(12))


@pytest.mark.parametrize(
    ("text", "message", "options", "first", "n_points"),
    [
        (
            "a;b\n1,234;5\n2,345;6\n7;8\n",
            "row 2, column 1.*--decimal",
            {"decimal": ","},
            [1.234, 5],
            3,
        ),
        ("a;b\n1.234;5\n2.345;6\n7;8\n", "--decimal", {"decimal": ","}, [1234, 5], 3),
        ('a,b\n"1,234",5\n7,6\n8,8\n', "--decimal", {"decimal": "."}, [1234, 5], 3),
        ("a\n1,5\n2,7\n", "--decimal , or --delimiter ,", {"decimal": ","}, [1.5], 2),
        ("a\n1,5\n2,7\n", "--delimiter ,", {"delimiter": ","}, [1, 5], 2),
        ("0,1\n" + FRACTIONS, "--header or --no-header", {"header": True}, [0.5, 0.25], 6),
        ("0,1\n" + FRACTIONS, "--no-header", {"header": False}, [0, 1], 7),
        ("land,2019,2020\nA,1,5\nB,4,2\nC,3,3\n", "--header", {"header": True}, [1, 5], 3),
        ("x,2020\n1,5\n4,2\n3,3\n", "row 1, column 1.*--header", {"header": True}, [1, 5], 3),
        ("x y\n7 1 5\n3 4 2\n9 3 3\n", "--header.*--skip-rows 1", {"header": True}, [1, 5], 3),
        ("Year,2024\n\nname,x\nA,1\nB,5\nC,2\n", "--skip-rows 2", {"skip_rows": 2}, [1], 3),
        (
            CLEAN.replace("Bo", "Subtotal"),
            "row 4.*--skip-footer 0",
            {"skip_footer": 0},
            POINTS[0],
            4,
        ),
        (SIZED, "size of the table.*--skip-rows 1", {"skip_rows": 1}, [0, 0], 12),
        ("Title\nx\n1\n2\n", "row 2.*--skip-rows", {"skip_rows": 1}, [1], 2),
        (CLEAN + "Total,11,1232.75\n", "row 6.*--skip-footer 1", {"skip_footer": 1}, POINTS[0], 4),
        (CLEAN + "Total,1,2\n", "--skip-footer 0", {"skip_footer": 0}, POINTS[0], 5),
        ("1,2\n2,3\n3,1\n2,2\n8,8\n", "row 5 is the sum", {"skip_footer": 1}, [1, 2], 4),
        (CLEAN + "end of report\n", "row 6.*--skip-footer 1", {"skip_footer": 1}, POINTS[0], 4),
        ("1,?\n2,3\n4,5\n", r"row 1, column 2 is '\?'", {"drop_missing": True}, [2, 3], 2),
        ("A,NA,NA\nB,2,3\nC,4,5\nD,1,1\n", "row 1", {"drop_missing": True}, [2, 3], 3),
        ("x,p\n1,5%\n2,7%\n4,1%\n", "'5%'.*--ignore 2", {"ignore": 2}, [1], 3),
        ("имя,x\nЯна,1\n".encode("cp1251"), "row 1.*--encoding", {"encoding": "cp1251"}, [1], 1),
    ],
)
def test_a_doubt_is_refused_with_the_flag_that_settles_it(
    read, text, message, options, first, n_points
):
    with pytest.raises(FileError, match=message):
        read(text)
    data = read(text, **options)
    assert (data.X[0].tolist(), len(data.X)) == (first, n_points)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("30", "3O"), r"row 3, column 3 \('cost'\) is '3O'"),
        (CLEAN.replace("1.5,1200.25", "x,y"), "row 2, column 2"),
        ("5.l,3\n4,2\n6,1\n", "row 1, column 1 is '5.l'"),
        ("5.l\n4\n6\n", "row 1, column 1 is '5.l'"),
        ("A,5.l\nB,4\nC,6\n", "row 1, column 2"),
        ("name,x\nA,oops\nB,4\nC,6\n", "row 2, column 2"),
        ("x,y\n1,2\n3,oops\n", "row 3, column 2"),
        (CLEAN + CLEAN, "row 6, column 2"),
        (CLEAN.replace("30", "inf"), "row 3, column 3"),
        (CLEAN.replace("30", "1e999"), "row 3, column 3.*not a finite"),
        (CLEAN.replace("30", "3_0"), "row 3, column 3"),
        (CLEAN.replace("1200", "1,200"), "row 2 has 4 cells where others have 3"),
        (CLEAN.replace(",30", ""), "row 3 has 2 cells"),
        ("x,y,z\n1,2\n3,4\n5,7\n", "header in row 1 has 3 names"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "header in row 1 has 2 names"),
        (EUROPEAN.replace("0,5", "0.5"), "row 4, column 3.*decimal mark is ','"),
        ("a\tb\n0.5\t1\n1,234\t2\n2.25\t4\n", "row 3, column 1.*thousands or a fraction"),
        ("a\tb\n1.234\t1\n1,5\t2\n2.345\t4\n", "thousands or a fraction"),
        (CLEAN.replace("Bo", '"Bo'), "row 4 has a stray or unclosed quote"),
        (CLEAN.encode() + "Léa,1,2\n".encode("cp1252"), "row 6 is not valid UTF-8"),
        ("x\n1\néa".encode() + b"\xe9", "row 3 is not valid UTF-8"),
        ("", "empty"),
        ("x,y\n", "no rows of numbers"),
        (bytes(range(256)), "not text"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "gzip data is damaged"),
    ],
)
def test_damage_is_named(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def test_numbers_are_read_exactly(read):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(500, 3)) * 10.0 ** rng.integers(-300, 300, size=(500, 3))
    values[0] = 5e-324, 0.1 + 0.2, 2.0**53 + 2
    text = "".join(";".join(map(repr, row)) + "\n" for row in values.tolist())
    assert np.array_equal(read(text).X, values)
    assert np.array_equal(read(text.replace(".", ",")).X, values)


MIXED = "rownames,x,town,y,class,day,\n" + "".join(
    f"{n + 1},{n * n}.5,{'AB'[n % 2]},{7 - n},{n // 2 + 1},2024-01-0{n + 1},\n" for n in range(4)
)


def test_columns_that_are_no_features_are_set_aside_with_a_reason(read):
    data = read(MIXED)
    assert data.columns == ("x", "y")
    reasons = {"rownames": "identifier", "town": "text", "class": "true labels", "day": "text"}
    assert data.set_aside == reasons
    assert data.true_labels.tolist() == [0, 0, 1, 1]
    assert (data.id_column, data.row_names) == ("rownames", ("1", "2", "3", "4"))


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        ({"columns": "y,2"}, ("y", "x")),
        ({"columns": ["X", "4-5"]}, ("x", "y", "class")),
        ({"columns": "1-2,4", "ignore": "x"}, ("rownames", "y")),
        ({"id_column": "x"}, ("y",)),
        ({"label_column": 4}, ("x",)),
    ],
)
def test_options_choose_columns(read, options, columns):
    assert read(MIXED, **options).columns == columns


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "z"}, "no column 'z'.*'x', 'town'"),
        ({"columns": "4-99"}, "no column"),
        ({"columns": "town"}, "row 2, column 3"),
        ({"ignore": "x,y"}, "no column of numbers is left"),
        ({"id_column": "x,y"}, "one column"),
        ({"sheet": 1}, "--sheet does not apply"),
        ({"metric": "tsplib"}, "for TSPLIB files"),
        ({"metric": "nearness"}, "unknown metric"),
        ({"encoding": "rot13"}, "unknown encoding"),
        ({"decimal": ";"}, "decimal must be"),
        ({"skip_footer": 9}, "no rows"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(ValueError, match=message):
        read(MIXED, **options)


def test_a_column_that_counts_the_rows_is_set_aside_and_the_user_is_told(read):
    text = "".join(f"{n},{n * n % 7}.5,{n % 3}\n" for n in range(1, 11))
    data = read(text)
    assert data.columns == ("column 2", "column 3")
    assert "--columns" in data.notes[0]
    assert read(text, columns="1-3").X.shape == read("x,y,z\n" + text).X.shape == (10, 3)


def test_identifiers_come_back_as_written(read):
    assert read("007,1.5\n010,2\n123,4\n").row_names == ("007", "010", "123")
    assert read("x,id\n1,-3\n2,1e3\n4,NA\n").row_names == ("-3", "1e3", "NA")


def test_columns_of_one_name_are_both_used_and_told_apart(read):
    text = "x,x\n1,2\n5,4\n0,7\n"
    assert read(text).columns == ("x (column 1)", "x (column 2)")
    with pytest.raises(FileError, match="columns 1 and 2 are both named 'x'"):
        read(text, ignore="x")


def test_dropped_rows_take_their_names_and_labels_with_them(read):
    data = read("id,x,label\na,1,u\n\nb,,v\nc,3,noise\nd,4,w\n", drop_missing=True)
    assert (data.row_names, data.dropped_rows) == (("a", "c", "d"), (1,))
    assert data.true_labels.tolist() == [0, -1, 1]
    assert data.notes == ("dropped 1 of 4 rows for missing values: row 4",)


def test_standardising_copes_with_constant_and_huge_columns(read):
    data = read("a,b,c\n1,0.1,1e300\n3,0.1,-1e300\n", standardise=True)
    assert data.X.tolist() == [[-1, 0, 1], [1, 0, -1]]


def test_paths(tmp_path):
    path = tmp_path / "k=3" / "données, v1 ${x}.csv"
    with pytest.raises(FileError, match=r"données.*No such file"):
        read_file(path)
    path.parent.mkdir()
    path.write_bytes(CLEAN.encode())
    assert read_file(str(path)).X.tolist() == POINTS
    with pytest.raises(FileError, match="a folder"):
        read_file(path.parent)
