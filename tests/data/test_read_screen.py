import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata

import boise_nb as bn
from tests.helpers import write

pytestmark = pytest.mark.filterwarnings("ignore:.*active.*:boise_nb.BoiseWarning")
NAN = np.nan
CLEAN = pd.DataFrame([[5.0, 80, 12], [70, 1, NAN]], ["ABL1", "SRC"], ["a", "b", "c"])


def read(text, active=">50", **options):
    return bn.read_screen(io.StringIO(text), active, **options)


def same(screen, frame=CLEAN):
    pd.testing.assert_frame_equal(screen.readings, bn.Screen.from_readings(frame, ">50").readings)


LAYOUTS = {
    "short header": "a b c\nABL1 5 80 12\nSRC 70 1 NA\n",
    "aligned with spaces": "        a   b   c\nABL1    5  80  12\nSRC    70   1  NA\n",
    "title and details": "Panel\nExported,2024-01-02\nDose,1\n\n,a,b,c\nABL1,5,80,12\nSRC,70,1,\n",
    "group row above": ",x,x,y\nKinase,a,b,c\nABL1,5,80,12\nSRC,70,1,\n",
    "numbers above": "Well,1,2,3\nKinase,a,b,c\nABL1,5,80,12\nSRC,70,1,\n",
    "annotations below": "Kinase,a,b,c\nSMILES,CC,CO,CN\nMW,30,32,31\n"
    ",%,%,%\nABL1,5,80,12\nSRC,70,1,\n",
    "metadata columns": "No.,Kinase,Family,ATP Km,a,b,c,Gene ID,Notes\n"
    "1,ABL1,TK,8,5,80,12,25,ok\n2,SRC,TK,9,70,1,,67,\n",
    "row numbers": ",Kinase,a,b,c\n0,ABL1,5,80,12\n1,SRC,70,1,\n",
    "totals and notes": ",a,b,c,Mean\nABL1,5,80,12,32\n"
    "SRC,70,1,,35\nTotal,75,81,12,\nn.d. = not done,,,,\n",
    "name of the labels below": ",x,x,y\n,a,b,c\nKinase,,,\nABL1,5,80,12\nSRC,70,1,\n",
    "joined files": "Kinase,a,b,c\nABL1,5,80,12\nKinase,a,b,c\nSRC,70,1,\n",
    "excel separator line": "sep=;\n;a;b;c;\nABL1;5%;80 %;12,0;\nSRC;70;1;#N/A;\n;;;;\n",
    "markdown": "| | a | b | c |\n|---|---|---|---|\n| ABL1 | 5 | 80 | 12 |\n| SRC | 70 | 1 | |\n",
    "long": "target,compound,value\nABL1,a,5\nABL1,b,80\nABL1,c,12\nSRC,a,70\nSRC,b,1\n",
    "long with row ids": "id,Drug,Kinase,Result\nr1,a,ABL1,5\nr2,b,ABL1,80\n"
    "r3,c,ABL1,12\nr4,a,SRC,70\nr5,b,SRC,1\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    same(read(LAYOUTS[layout]))


def test_the_report_names_what_was_dropped():
    report = str(read(LAYOUTS["totals and notes"]).report)
    assert all(
        words in report for words in ("row 1", "'Total'", "'Mean'", "targets in rows", "1 missing")
    )


def test_numeric_labels_stay_text():
    screen = read("Kinase,007,6539592\nFamily,x,x\n010,1,0\n2,0,0\n", None)
    assert (list(screen.targets), list(screen.compounds)) == (["010", "2"], ["007", "6539592"])
    assert bn.rank(bn.fit(screen), {6539592: 1}).index[0] == "6539592"


def test_a_first_column_of_readings_is_not_taken_for_labels():
    assert read("a,b\n5,80\n70,1\n22,4\n").shape == (3, 2)


def test_words_and_marks():
    screen = read(",a,b,c,d\nx,Active,NO,true,ND\ny,INACTIVE,yes,0,\n", None, blank="inactive")
    np.testing.assert_array_equal(screen.activity, [[1, 0, 1, NAN], [0, 1, 0, 0]])


def test_a_target_without_values_is_kept():
    assert list(read(",a,b\nx,1,0\ny,,\n", None).targets) == ["x", "y"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1.234,5;2,5", [1234.5, 2.5]),
        ("1.234;2,5", [1234, 2.5]),
        ("1,234;2.5", [1234, 2.5]),
        ("1,234;0,125", [1.234, 0.125]),
        ("1\xa0234,5;−2", [1234.5, -2]),
        ("1'234.5;1E-3", [1234.5, 0.001]),
        ("10 nM;2nM", [10, 2]),
    ],
)
def test_spellings_of_numbers(cells, expected):
    assert read(f";a;b\nx;{cells}\n").readings.iloc[0].tolist() == expected


def test_a_bound_settles_a_label_or_leaves_a_gap():
    screen = read(",a,b,c,d,e,f\nx,>10000,>100,<10,<5000,>1000,>=1000\n", "<=1000")
    np.testing.assert_array_equal(screen.activity.iloc[0], [0, NAN, 1, NAN, 0, NAN])
    np.testing.assert_array_equal(screen.readings.iloc[0], [10000, NAN, 10, NAN, 1000, NAN])
    assert "3 count as missing" in str(screen.report)


@pytest.mark.parametrize(
    ("repeats", "reading", "label"),
    [
        ("mean", 3370, 0),
        ("median", 100, 1),
        ("min", 10, 1),
        ("max", 10000, 0),
        ("first", 100, 1),
        ("last", 10000, 0),
    ],
)
def test_repeats_with_a_relation_column(repeats, reading, label):
    text = "target,compound,relation,value\nx,a,=,100\nx,a,=,10\nx,a,>,10000\nx,a,,\n"
    screen = read(text, "<1000", repeats=repeats)
    assert (screen.readings.iloc[0, 0], screen.activity.iloc[0, 0]) == (reading, label)
    assert f"by their {repeats}" in str(screen.report)


def test_repeated_labels_combine_by_vote():
    screen = read(",a,a,a,b,b\nx,1,1,0,1,0\n", None, repeats="mean")
    np.testing.assert_array_equal(screen.activity, [[1, NAN]])


def test_where_picks_a_dose_however_it_is_spelled():
    text = "target,compound,dose,value\nx,a,1 000.00,9\nx,a,1,2\nx,b,1e3,70\n"
    assert read(text, where={"dose": 1000}).readings.iloc[0].tolist() == [9, 70]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        (",a,b\n", "no numbers"),
        (",a,b\nx,1,2\ny,about 3,4\nz,5,6\n", r"Row 3, column 2 \('a'\) is 'about 3'"),
        (",a,b\nx,oops,2\ny,3,4\nz,5,6\n", "Row 2, column 2"),
        ("Kinase,a,b\nx,n.b.,2\ny,n.b.,4\nz,5,6\n", "Row 2, column 2"),
        (",a,b,c\n,Ki,Ki,IC50\nx,1,2,3\n", "mix measures: 'ic50', 'ki'"),
        (",a,b\nx,1,inf\ny,3,4\n", "Row 2, column 3"),
        ("x,5,80,12\ny,70,1,3\n", "no header.*header="),
        (",a,b\n,c,d\nx,1,2\ny,3,4\n", "header=1.*header=2"),
        ("Name,Code,a,b\nx,k1,1,2\ny,k2,3,4\n", "'Name', 'Code'.*target="),
        ("Compound,a,b\nx,1,2\n", "targets_in='columns'"),
        (",a,b\nx,1,2\nx,3,4\n", "'x'.*repeats="),
        (",a,a\nx,1,2\n", "'a'.*repeats="),
        (",a,b\nx,1,2\n,3,4\nz,1,1\n", "Row 3, column 1 is empty"),
        (",a,b\nx,1,2\ny,3,4,5\nz,1,1\n", "Row 3 has a value beyond"),
        (",a,b\nx,1,2\ny,3,4\nz,1", "Row 4 has 2 fields"),
        (',a,b\n"x,1,2\ny,3,4\nz,1,1\n', "Line 2 has a quote"),
        ("\ta\tb\nx\t1,234\t5\n", "decimal="),
        (",a,b\nx,1 nM,2 µM\n", "mixes units: 'nM', 'uM'"),
        (",a (nM),b (uM)\nx,1,2\n", "mixes units"),
        ("target,compound,value,unit\nx,a,1,nM\ny,a,2,uM\n", "'unit' mixes units"),
        ("target,compound,kind,value\nx,a,Ki,1\ny,a,IC50,2\n", "'kind' mixes measures"),
        ("target,compound,ic50,auc\nx,a,1,2\n", "value= one of 'ic50', 'auc'"),
        ("target,compound,relation,value\nx,a,about,1\n", "'about'. A relation is"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(text, words):
    with pytest.raises(bn.InputError, match=words):
        read(text)


def test_readings_need_a_rule_and_names_must_exist(tmp_path):
    path = write(tmp_path, LAYOUTS["row numbers"])
    for options, words in (
        ({}, r"table\.csv: Row 2.*active="),
        ({"target": "Gene"}, "No column is called 'Gene'"),
        ({"sheet": "x"}, "text file"),
    ):
        with pytest.raises(bn.InputError, match=words):
            bn.read_screen(path, **options)
    with pytest.raises(bn.InputError, match="No such file"):
        bn.read_screen(tmp_path / "absent.csv")


def test_an_unknown_numeric_column_is_doubted_and_can_be_ignored():
    text = ",Zeta,a,b,c,d\n" + "".join(f"t{k},{900 + k},1,2,60,3\n" for k in range(5))
    with pytest.warns(bn.BoiseWarning, match="ignore=.'Zeta'"):
        read(text)
    assert read(text, ignore=["Zeta", "t0"]).shape == (4, 4)


def test_a_guessed_code_page_is_announced(tmp_path):
    name = "Протеинкиназа человека"
    path = write(tmp_path, f",a,b,c\n{name},1,0,0\n", encoding="cp1251")
    with pytest.warns(bn.BoiseWarning, match="encoding was guessed"):
        assert bn.read_screen(path).targets[0] == name


def test_an_unclear_code_page_is_asked_for(tmp_path):
    path = write(tmp_path, ",a,b,c\n甘拐,1,0,0\n", encoding="gbk")
    with pytest.raises(bn.InputError, match=r"encoding=.*gbk \(甘拐\)"):
        bn.read_screen(path)
    assert bn.read_screen(path, encoding="gbk").targets[0] == "甘拐"


def test_what_a_spreadsheet_did_to_names_is_undone_or_doubted():
    with pytest.warns(bn.BoiseWarning, match="'2-Sep'"):
        assert list(read(",a,6539592.0\n2-Sep,1,0\n").compounds) == ["a", "6539592"]


def test_an_error_cell_is_missing_and_not_blank(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Kinase", "a", "b", "c"], ["x", 1, "#DIV/0!", None]):
        book.active.append(row)
    book.save(path := tmp_path / "x.xlsx")
    np.testing.assert_array_equal(bn.read_screen(path, blank="inactive").activity, [[1, NAN, 0]])


def test_frames_and_arrays():
    long = (
        CLEAN.rename_axis(index="target", columns="compound").stack().rename("value").reset_index()
    )
    for frame in (CLEAN, CLEAN.reset_index(names="Kinase"), long):
        same(bn.read_screen(frame, ">50"))
    same(bn.read_screen(CLEAN.T, ">50", targets_in="columns"))
    same(bn.read_screen(CLEAN.to_numpy() + 0.125, ">50"), CLEAN.to_numpy() + 0.125)
    assert bn.read_screen(CLEAN > 50).n_actives == 2


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", None])
def test_r_files(tmp_path, compression):
    frame = CLEAN.reset_index(names="Kinase").astype({"Kinase": "string"})
    rdata.write_rds(tmp_path / "x.rds", frame, compression=compression)
    same(bn.read_screen(tmp_path / "x.rds", ">50"))
    rdata.write_rda(
        tmp_path / "x.RData", {"one": frame, "two": frame, "m0": 15.0}, compression=compression
    )
    with pytest.raises(bn.InputError, match="sheet= one of 'one', 'two'"):
        bn.read_screen(tmp_path / "x.RData", ">50")
    same(bn.read_screen(tmp_path / "x.RData", ">50", sheet="one"))


def test_a_legend_sheet_is_passed_over(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "x.xlsx") as book:
        pd.DataFrame([["Legend", None], ["Dose", 1]]).to_excel(
            book, sheet_name="About", header=False, index=False
        )
        CLEAN.to_excel(book, sheet_name="Data", startrow=2, startcol=1)
    same(screen := bn.read_screen(path, ">50"))
    assert "Sheet 'Data'" in str(screen.report)
    path.write_bytes(path.read_bytes()[:1_000])
    with pytest.raises(bn.InputError, match="workbook is damaged"):
        bn.read_screen(path)


def test_files_that_would_swell_are_refused(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"0," * 40_000_000))
    with zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 80_000_000)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "c.xlsx")
    write(tmp_path, "a," * 50_000 + "\n" + "x,1\n" * 50_000, "d.csv")
    write(
        tmp_path,
        "target,compound,value\n" + "".join(f"t{k},c{k},1\n" for k in range(20_000)),
        "e.csv",
    )
    for path in sorted(tmp_path.iterdir()):
        with pytest.raises(bn.InputError, match="limit"):
            bn.read_screen(path)
