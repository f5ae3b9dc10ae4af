"""Tables as statistical offices and other programs export them. Nothing is set aside unsaid."""

import numpy as np
import pytest

from minsum.io import FileError

VALUES = [[20, 22, 23], [22, 24.5, 25], [120, 122, 123], [124, 126, 127]]


def export(top, row, values=VALUES):
    return top + "".join(row.format(*cells, n=n, name="ABCD"[n]) for n, cells in enumerate(values))


EUROSTAT = ("unit,code,geo\\time\t2018 \t2019 \t2020 \n", "IDX,0{n},{name}\t{} \t{} \t{} \n")
PREAMBLE = '\ufeff"Data Source","Indicators",\r\n\r\n"Last Updated","2024-01-01",\r\n\r\n'


@pytest.mark.parametrize(
    ("top", "row"),
    [
        EUROSTAT,
        ("unit,code,geo\\time\t2020Q1\t2020Q2\t2020Q3\n", EUROSTAT[1]),
        ("unit,code,geo;2020;2019;2018\n", "IDX,0{n},{name};{};{};{}\n"),
        (
            PREAMBLE + '"Country","Code","2019","2020","2021","2022",\r\n',
            '"Land {name}","{name}","{}","{}","{}","",\r\n',
        ),
        (
            "Table 7\nUnit:,percent\nYear of issue,2024\nRegion,2000,2005,2010\n",
            "{name},{},{},{}\n",
        ),
        ("Region,Value,Value,Value\nYear,2018,2019,2020\n", "{name},{},{},{}\n"),
        ("label\tGroup\tnumOtus\tOtu1\tOtu2\tOtu3\n", "0.03\t{name}\t3\t{}\t{}\t{}\n"),
        ("label\tGroup\tnumASVs\tA1\tA2\tA3\n", "ASV\t{name}\t3\t{}\t{}\t{}\n"),
        ("", "ID_{n},{},{},{}\n"),
    ],
)
def test_exports_are_read_without_a_flag(read, top, row):
    data = read(export(top, row))
    assert (data.X.tolist(), data.true_labels) == (VALUES, None)
    assert len(set(data.row_names)) == 4


@pytest.mark.parametrize("flag", [" b", " bep", " (p)", "[e]", "*", " E"])
@pytest.mark.parametrize("missing", [":", ": c", ".."])
def test_flags_and_gaps_take_one_message(follow, flag, missing):
    values = [[missing, 1, 2], [22, f"24.5{flag}", 25], *VALUES[2:]]
    data = follow(export(*EUROSTAT, values), r"row 3, column 3 \('2019'\).*flagged value")
    assert (data.X.tolist(), data.dropped_rows) == (VALUES[1:], (0,))


def test_a_year_that_is_flagged_throughout_is_not_set_aside(read, follow):
    text = export(EUROSTAT[0], EUROSTAT[1].replace(" \n", " p\n"))
    assert follow(text, "flagged value").X.tolist() == VALUES
    assert read(text, ignore="2020").X.shape == (4, 2)
    every = export(EUROSTAT[0], "{name}\t{} e\t{} e\t{} p\n")
    assert follow(every, "flagged value").X.tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "message", "points"),
    [
        (
            export(PREAMBLE + "Land,2019,2020\n", "{name},{},{}\n"),
            "names or data",
            np.array(VALUES)[:, :2],
        ),
        (export("n,a,b,c\n", "{name},{},{},{}\n") + "Key:,none\n:,absent\n", "footer", VALUES),
        (
            export(PREAMBLE + "Land,Code,2020\n", "{name},c,{}\n"),
            "names or",
            [[v[0]] for v in VALUES],
        ),
        (PREAMBLE + "Land,2018,2019,2020\nA,1990,2000,1950\n", "names or", [[1990, 2000, 1950]]),
        ("a,b,c,d\n1,,2,\n3,,5,7\n4,6,4,\n", "emptiest columns", [[1, 2], [3, 5], [4, 4]]),
    ],
)
def test_one_message_has_all_the_flags(follow, text, message, points):
    assert np.array_equal(follow(text, message).X, points)


def test_years_that_are_data(read):
    for top in ("name,born,moved\n\n", "Our people\n", ""):
        assert len(read(top + "A,1950,1955\nB,1960,1990\nC,1944,1947\nD,1980,2001\n").X) == 4


def test_a_table_in_long_form_gets_a_note(read):
    rows = (f"{land},{year},{n}.5\n" for n, land in enumerate("ABC") for year in (2018, 2019, 2020))
    assert "pivot" in read("Entity,Year,share\n" + "".join(rows)).notes[0]


def test_a_slip_in_the_first_row_is_no_sign_of_a_header(read):
    with pytest.raises(FileError, match="'2x2'") as refusal:
        read("n,a,b,c\nA,1,2x2,3\nB,4,5,7\nC,1,1,1\n", header=True)
    assert "--skip-rows" not in str(refusal.value)


def keyed(heading):
    return f"{heading},spend,visits\n1,10,2\n2,31,26\n5,12,4\n13,30,28\n"


@pytest.mark.parametrize(
    "heading",
    [
        "ID#",
        "#ID",
        "ID No.",
        "Customer #",
        "cust_no",
        "CaseNumber",
        "Patient (ID)",
        "userid",
        "S.No",
        "Nº",
        "SEQN",
        "zip_code",
    ],
)
def test_headings_of_identifiers(read, heading):
    data = read(keyed(heading))
    assert (data.columns, data.row_names) == (("spend", "visits"), ("1", "2", "5", "13"))


def test_a_numbered_key_need_not_be_first(read):
    assert read("x,y,Record #\n1,2,101\n4,4,230\n2,7,999\n").columns == ("x", "y")


@pytest.mark.parametrize("heading", ["lipid", "paid", "width", "# of calls", "number of rooms"])
def test_headings_of_features(read, heading):
    assert read(keyed(heading).replace(f"{heading},", f'"{heading}",')).X.shape == (4, 3)


def test_a_rising_first_column_under_any_heading_gets_a_note(read):
    text = "akte,a,b\n" + "".join(f"{n * n + 5},{n % 3},{7 * n % 5}\n" for n in range(9))
    assert "rises like an identifier" in read(text).notes[0]


@pytest.mark.parametrize(
    "row",
    ['{n},"[{}, {}, {}]"\n', "{n},{} kg,{} cm,{} ml\n", "{n},a={},b={},c={}\n", "[{},{},{}]\n"],
)
def test_a_reading_that_leaves_out_most_numbers_is_refused(read, row):
    with pytest.raises(FileError, match="most of its numbers would not be read"):
        read(export("", row))


def test_fewer_numbers_or_many_words_that_are_left_out_get_a_note(read):
    assert "column 4 ('d') is '0 kg'" in read(export("a,b,c,d\n", "{},{},{},{n} kg\n")).notes[0]
    assert "only 1 column" in read(export("a,b,c,d\n", "{name},u,v,{}\n")).notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "2024-01-0{n} 12:30:05",
        "{n} Jan 2024",
        "0{n}/02/2024",
        "10.0.0.{n}",
        "{n} High Street",
        "Plot {n}",
        "555-010{n}",
        "{n}A",
    ],
)
def test_dates_and_names_are_no_numbers_left_out(read, text):
    data = read(export("when,x\n", text + ",{}\n"))
    assert (data.X.shape, data.notes) == ((4, 1), ())
