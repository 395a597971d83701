"""Tables as people save them give the same data; what is ambiguous or wrong gets its place and a remedy."""

import io
import math
import random
import zipfile

import openpyxl
import pytest

from relcalc import limits
from relcalc.errors import InputError
from relcalc.formats.tables.layout import Layout
from relcalc.formats.tables.life_data import read_life_data
from relcalc.formats.tables.parts import read_parts

PLAIN = "time,status,count\n54.5,F,1\n1234,F,2\n2500,S,10\n"
ROWS = [(54.5, 54.5, 1, 0), (1234, 1234, 2, 0), (2500, math.inf, 10, 0)]


def read(text, **layout):
    return read_life_data(text.encode() if isinstance(text, str) else text, "t.csv", Layout(**layout))


def rows(text, **layout):
    return list(zip(*read(text, **layout).groups[None], strict=True))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        "\ufeffLife test, 2024\n\n# by hand\n" + PLAIN + ",,\n\n",
        "Gerät;Zeit;Status;Anzahl\nA;54,5;Failed;1\nB;1.234;failed ;2\nC;2.500,0;censored;10\n".encode("cp1252"),
        'Note,Hours,Failed,Qty\n"a, ""b""\nc",54.5,TRUE,1\n,"1,234",1,2\n,2 500,no,10\n',
        "Age\tCensored\tN\n54.5 h\t0\t1\n1234 h\t0\t2\n2.5e3 h\t1\t10\n",
        "time  status  count\n54.5  F  1\n1234  F  2\n2500  S  10\n",
        "| time | status | count |\n|---|---|---|\n| 54.5 | F | 1 |\n| 1234 | F | 2 |\n| 2500 | S | 10 |\n",
        "#,lower,upper,count\n1,54.5,54.5,1\n2,1234,1234,2\n3,2500,,10\n4,7,7,0\n",
        "Unit,time,count\nA,54.5,1\nB,1234,2\nC,2500+,10\nGrand total,3788.5,13\n",
        "time,count\n54.5,1\ntime,count\n1234,2\n2500+,10\n",
        workbook(Data=[["Pumps"], [], ["Time", "State", "Qty"], [54.5, "F", 1], ["1,234", "F", 2], [2500, "S", 10]]),
    ],
    ids=range(11),
)
def test_the_same_data_however_saved(text):
    assert rows(text) == ROWS


def test_a_large_file_is_read_like_a_small_one():
    header, body = PLAIN.split("\n", 1)
    assert rows(f"{header}\n{body * 500}") == ROWS * 500
    assert rows(f"{header}\n{body * 500},,\n{PLAIN}") == ROWS * 501
    with pytest.raises(InputError, match=r"t\.csv:1502:1: the time 'x'"):
        read(f"{header}\n{body * 500}x,F,1\n")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("time,status\n5,0\n6,1\n", "1:6: .* --failed 0 or --failed 1"),
        ("time,Failed (0 = yes)\n5,0\n6,1\n", "--failed"),
        ('time\n"1,234"\n7\n', "could be 1.234 or 1234.*--decimal"),
        ("time;status\n1.234;F\n987;F\n", "2:1: '1.234' could be"),
        ("time;status\n1,5;F\n2.5;F\n", "3:1: .*decimal comma"),
        ("time,status\n2024-03-01,F\n", "is a date.*column of ages"),
        ("time,status\n5,F\n1,5,F\n", "3:5: this row has 3 cells"),
        ("time,status\n5,F\n6,\n", "3:3: the status is missing"),
        ("time,status\n5,F\n6,Faild\n", "3:3: the status 'Faild'"),
        ("time,status\n5,F\n#N/A,F\n", "3:1: the time '#N/A' is not a number"),
        ("time,status\n5,F\n-6,F\nnan,F\n", "(?s)3:1: .*negative.*4:1: the age is missing"),
        ("time,status\n0,F\n", "failure at age 0"),
        ("time,count\n5,1.5\n", "whole number"),
        ("time,entry\n5,6\n", "entry comes after"),
        ("lower,upper\n6,5\n", "upper is below lower"),
        ("time,Remark\n5,failed\n6,running\n", "'Remark' may tell failures from survivors"),
        ("Number,time\n1,5\n2,6\n3,7\n4,8\n5,9\n", "only number the rows"),
        ("Hours,Cycles\n5,6\n", "could each be.*--column time="),
        ("start,end,event\n0,5,1\n", "when first seen"),
        ("time\n5 h\n6 days\n", "3:1: .*not written like those above"),
        ('time,note\n5,"open\n6,x\n', "2:1: a quoted cell does not end"),
        ("a,b\n1,2\n", "no column of ages"),
        (b"PK\x03\x04broken", "damaged"),
        (workbook(A=[["time"], [1]], B=[["time"], [2]]), "--sheet"),
        (workbook(A=[["time", "entry"], [5, "=1+1"]]), "never saved"),
    ],
    ids=range(25),
)
def test_what_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        read(text)


def test_options_settle_what_is_ambiguous():
    assert rows(
        "km;mode\n1.234;Seal\n987;Shaft\n", decimal="comma", columns=(("status", "Mode"),), failed=("seal",)
    ) == [
        (1234, 1234, 1, 0),
        (987, math.inf, 1, 0),
    ]
    table = read("Age (yr),Site\n1,A\n2,B\n3,A\n", by="site")
    assert (table.unit, {name: each.failures for name, each in table.groups.items()}) == ("years", {"A": 2, "B": 1})


def test_a_row_taken_for_a_comment_is_reported():
    assert "line 3" in read("unit,time\nA,5\n#2,6\n").warnings[0]


def test_limits_on_rows_and_on_the_unpacked_size(monkeypatch):
    with pytest.raises(InputError, match="2,000,000 rows"):
        read("time\n" + "1\n" * 2_000_001)
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 10**6)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * (10**6 + 1))
    with pytest.raises(InputError, match="unpacked"):
        read(stream.getvalue())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Failure rate (FIT)", "2000"), ("FIT", "2000"), ("λ [FPMH]", "2"), ("Failure rate (1/h)", "2e-6"),
        ("Failures per million hours", "2"), ("Failure rate (per 10^6 hrs)", "2"), ("Rate (%/1000 h)", "0.2"),
        ("Lambda (1e-6/h)", "2"), ("Failure rate /year", "0.01752"), ("MTBF (h)", "500000"), ("MTBF hours", "5e5"),
        ("MTTF", "500000 h"), ("Failure rate 10^-6/h", "2"), ("rate", "2000 FIT"),
    ],
)  # fmt: skip
def test_the_units_of_a_parts_list(heading, cell):
    found = read_parts(f"Part,Qty,{heading}\nU1,3,{cell}\nTotal,3,{cell}\n".encode(), "p.csv", Layout(), "years")
    ((name, quantity, rate, _),) = found.parts
    assert (name, quantity, rate) == ("U1", 3, pytest.approx(2e-6 * 8760))
    assert ["line 3 is left out" in each for each in found.warnings] == [True]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Part,Qty,FIT\nU1,,5\n", "2:4: the quantity"),
        ("Part,Qty,FIT\nU1,1,\n", "2:6: this part has no failure rate"),
        ("Part,FIT,MTBF (h)\nU1,1000,5\n", "disagree"),
        ("Part,Rate (kFIT)\nU1,1\n", "unit 'kFIT' is not known"),
        ("Part,MTBF million\nU1,1\n", "unit 'million' is not known"),
        ("Part,Failure rate 10^-6\nU1,1\n", "is not known"),
        ("Part,Price\nU1,1\n", "no column of failure rates"),
    ],
)
def test_what_a_parts_list_refuses(text, said):
    with pytest.raises(InputError, match=said):
        read_parts(text.encode(), "p.csv", Layout(), "hours")


def fuzz(rounds, seed):
    """How many damaged tables were read, and how many refused. Anything but an InputError is a fault."""
    generator, outcomes = random.Random(seed), [0, 0]
    seeds = [PLAIN, "lower;upper;entry\n1,5;2;0\n3;;1\n", 'Part,Qty,FIT,MTBF (h)\nU1,2,4.5,\n"a,b",1,,"2,000"\n']
    pieces = [
        *'",;\t\n\r #.-+e0159FS|()\0\xa0²٣',
        "1e400",
        "nan",
        "inf",
        "time",
        "2020-01-02",
        "'",
        " h",
        "\ufeff",
        "--",
    ]
    for _ in range(rounds):
        text = list(generator.choice(seeds))
        for _ in range(generator.randint(1, 5)):
            at = generator.randrange(len(text) + 1)
            text[at : at + generator.choice((0, 0, 1, 4))] = generator.choice(pieces)
        data = "".join(text).encode()
        try:
            if b"Part" in data:
                assert all(0 <= part.rate < math.inf for part in read_parts(data, "p", Layout(), "hours").parts)
            else:
                assert all(0 <= entry <= low <= high and count >= 1 for low, high, count, entry in rows(data))
            outcomes[0] += 1
        except InputError:
            outcomes[1] += 1
    return outcomes


def test_damaged_tables_are_read_or_refused():
    assert min(fuzz(1000, seed=1)) > 50
