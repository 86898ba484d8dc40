"""Text files as people save them. A stray, kept in a number column, is written ["so"]."""

import math

import pytest

from engine.errors import InputError

XY = {"x": [1, 3], "y": [2, 4]}
UNNAMED = {"Column 1": [1, 3], "Column 2": [2, 4]}

SAME = [
    "x,y,\n1,2,\n3,4,",
    "x,y\n1,2,\n3,4,",
    ",,\n,x,y\n,1,2\n,,\n,3,4\n,,",
    "x,,y\n1,,2\n3,,4",
    "x, y\n1, 2\n3, 4",
    "sep=;\nx;y\n1;2\n3;4",
    '"x,y"\n"1,2"\n"3,4"',
    "| x | y |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |",
    "x\t\ty\n1\t2\n3\t4",
    "x\u00a0y\n1\u00a02\n3\u00a04",
    "# made by hand\n# x y\n1 2\n3 4",
    "% header\nx y\n1 2\n% second run\n3 4",
    "Title, with comma\nx;y\n1;2\n3;4",
    "Date,2024-01-02\nOperator,Ann\nx,y\n1,2\n3,4",
    "Operator,Ann,,\nx,y,,\n1,2,,\n3,4,,",
    "Temperature,25\nx,y\n1,2\n3,4",
    "x,y\n1,2\nx,y\n3,4",
    "x,y\ns,mV\n1,2\n3,4",
    "x,y\n1,2\n3,4\nn = 2",
    "x,y\n1,2\n3,4\n\nR2,0.99",
    "x,y\n1,2\n3,4\nSource: lab 3, 2024",
    "x,y\n1,2\n3,4\nTotal,6",
    "x,y\n1,2\n3,4\n\nu,v\n5,6",
    "x,y\n'1,'2\n'3,'4",
    "x,y\n１,+2\n3.,4e0\n\x1a",
]

READ = {
    "x\n1,5\n2,25": {"x": [1.5, 2.25]},
    "1,05\n2,25": {"Column 1": [1.05, 2.25]},
    "x,y\n1,234\n2,345": {"x": [1, 2], "y": [234, 345]},
    "x y\n1 234\n2 345": {"x": [1, 2], "y": [234, 345]},
    "x,y\n1,2\n3\n5,6": {"x": [1, 3, 5], "y": [2, None, 6]},
    "x y\n1,5 2,5\n3,5 4,25": {"x": [1.5, 3.5], "y": [2.5, 4.25]},
    "a;b\n1,234;0,5\n2,345;1": {"a": [1.234, 2.345], "b": [0.5, 1]},
    'a,b\n"1,234",0.5\n987,1': {"a": [1234, 987], "b": [0.5, 1]},
    "x\ty\n1 234,5\t2\n12'345,6\t3": {"x": [1234.5, 12345.6], "y": [2, 3]},
    "x,y\n1,1.0D+03\n2,− 2.5\n3,-Inf": {"x": [1, 2, 3], "y": [1000, -2.5, -math.inf]},
    "x,y\n1,(0.5)\n2,0.7\n3,1.2-": {"x": [1, 2, 3], "y": [-0.5, 0.7, -1.2]},
    "x,y\n1,(0.5)\n2,-0.7": {"x": [1, 2], "y": [["(0.5)"], -0.7]},
    "x,y\n1,12%\n2,-15.5%": {"x": [1, 2], "y": [12, -15.5]},
    "x,y\n1,5 mg\n2,6 g": {"x": [1, 2], "y": ["5 mg", "6 g"]},
    "x,y\n#N/A,1\n2,#DIV/0!\n3,n.d.": {"x": [None, 2, 3], "y": [1, None, None]},
    "id,y\n007,1\n12,2": {"id": ["007", "12"], "y": [1, 2]},
    'id,y\n="007",1\n="008",2': {"id": ["007", "008"], "y": [1, 2]},
    "id,y\n123456789012345679,1\n5,2": {"id": ["123456789012345679", "5"], "y": [1, 2]},
    "test,y\nNA,1\nNA,2": {"test": ["NA", "NA"], "y": [1, 2]},
    "test,y\nNA,1\nEU,2": {"test": ["NA", "EU"], "y": [1, 2]},
    "c,y\n#ff0000,1\n#00ff00,2": {"c": ["#ff0000", "#00ff00"], "y": [1, 2]},
    "d;y\n01.02.2024;1,5\n02.02.2024;2": {"d": ["01.02.2024", "02.02.2024"], "y": [1.5, 2]},
    'n,y\n"a\nb",1\n5" disk,2': {"n": ["a\nb", '5" disk'], "y": [1, 2]},
    "% bound,#\n1,2\n3,4": {"% bound": [1, 3], "#": [2, 4]},
    "x, x ,x\n1,2,3": {"x": [1], "x (2)": [2], "x (3)": [3]},
    "A,,B,\nx,y,x,y\n1,2,3,4": {"A x": [1], "A y": [2], "B x": [3], "B y": [4]},
    "Time (s) Signal (mV)\n1 2\n3 4": {"Time (s)": [1, 3], "Signal (mV)": [2, 4]},
    '"x" "y"\n"a" 1 2\n"b" 3 4': {"Column 1": ["a", "b"], **XY},
    "x   y   z\n1   2   3\n4       6\n7   8   9": {
        "x": [1, 4, 7],
        "y": [2, None, 8],
        "z": [3, 6, 9],
    },
    "dose,0.1,10\nA,5,6\nB,7,8": {"dose": ["A", "B"], "0.1": [5, 7], "10": [6, 8]},
    "A,1,2\nB,3.5,4.5": {"Column 1": ["A", "B"], "Column 2": [1, 3.5], "Column 3": [2, 4.5]},
    "lab,y\nA,failed\nB,2\nC,3": {"lab": ["A", "B", "C"], "y": [["failed"], 2, 3]},
    "n,y\nAnn,1\nBo,ill\nCy,2\nDi,3": {"n": ["Ann", "Bo", "Cy", "Di"], "y": [1, ["ill"], 2, 3]},
    "x,y\n1,BDL\n2,BDL\n3,0.5": {"x": [1, 2, 3], "y": [["BDL"], ["BDL"], 0.5]},
    "x,y\n1,5µM\n2,10µM": {"x": [1, 2], "y": [5, 10]},
    "x,y\n1st,5\n2nd,3": {"x": ["1st", "2nd"], "y": [5, 3]},
    "p\n$1,234.50\n$2,345": {"p": [1234.5, 2345]},
    "12,5%\n13,1%\n9%": {"Column 1": [12.5, 13.1, 9]},
    "A;12%\nB;13%": {"Column 1": ["A", "B"], "Column 2": [12, 13]},
    "n,p\n1,5%\n2,10%": {"n": [1, 2], "p": [5, 10]},
    "x\n1 234\n2 345": {"x": [1234, 2345]},
    "Mass, kg\n1,5\n2,25": {"Mass, kg": [1.5, 2.25]},
    "x, y\n1,5\n2,25": {"x": [1, 2], "y": [5, 25]},
    "x,A,,B,\n,u,v,u,v\n1,2,3,4,5": {"x": [1], "A u": [2], "A v": [3], "B u": [4], "B v": [5]},
    "x,A,,B,\n1,2,3,4,5": {"x": [1], "A": [2], "A (2)": [3], "B": [4], "B (2)": [5]},
    ",0,1\n0,5.5,6.5\n1,5,6": {"Column 1": [0, 1], "0": [5.5, 5], "1": [6.5, 6]},
    "x\n1\noops\n3\n4\n5": {"x": [1, ["oops"], 3, 4, 5]},
    "x,y\n0,<LOD\n1,<0.1\n2,4\n3,5": {"x": [0, 1, 2, 3], "y": [["<LOD"], ["<0.1"], 4, 5]},
    "set,y\nA,1\nA,2\n2,3\n2,4\n2,5": {"set": [["A"], ["A"], 2, 2, 2], "y": [1, 2, 3, 4, 5]},
}


@pytest.mark.parametrize("text", SAME)
def test_reads_as_the_clean_file(files, text):
    assert files.columns(text) == XY


@pytest.mark.parametrize("text", READ)
def test_reads_these_values(files, text):
    assert files.columns(text) == READ[text]


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Température µm", "cp1252"),
        ("Łódź źródło świeże", "cp1250"),
        ("Образец", "cp1251"),
        ("試料の名前", "cp932"),
        ("样品名称", "gbk"),
        ("시료 이름", "cp949"),
        ("濃度", "cp932"),
        ("编号", "gbk"),
        ("浓度", "gbk"),
        ("농도 측정값 번호", "cp949"),
        ("Größe", "utf-32"),
    ],
)
def test_finds_the_encoding(files, word, encoding):
    reading = files.read(files.text(f"name,y\n{word},1\nb,2\n", encoding))
    assert reading.data["name"] == [word, "b"]
    assert any("encoding" in note for note in reading.notes) == (encoding != "utf-32")


@pytest.mark.parametrize(
    ("text", "setting", "answer", "expected"),
    [
        ("a;b\n1,234;5\n2,345;6", "decimal", "comma", {"a": [1.234, 2.345], "b": [5, 6]}),
        ("a;b\n1,234;5\n2,345;6", "decimal", "point", {"a": [1234, 2345], "b": [5, 6]}),
        ("a;b\n1.234;5\n987;6", "decimal", "comma", {"a": [1234, 987], "b": [5, 6]}),
        ("3,5\n1,25\n2,7", "separator", "none", {"Column 1": [3.5, 1.25, 2.7]}),
    ],
)
def test_asks_what_cannot_be_known(files, text, setting, answer, expected):
    with pytest.raises(InputError, match=r'"data\.csv"') as raised:
        files.read(text)
    assert raised.value.setting == setting
    assert files.columns(text, **{setting: answer}) == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a,b\n1,5,2,5\n3,5,4,5", "Row 2 .* 4 cells"),
        ("x,y\n1,987\n2,1,234\n3,12", "Row 3 .* 3 cells"),
        ("n,y\nAnn,1\nSmith, J,2\nCy,3", "Row 3 .* 3 cells"),
        ("x y z\n1 2 3\n10 30\n4 5 6", "Row 3 .* 2 cells"),
        ("", "is empty"),
        (",,\n,,\n", "is empty"),
        ("x,y\n", "no rows of data"),
        ('[{"x": 1}', "JSON that is damaged at line 1"),
        ('{"gain": 1}', "JSON, but no list"),
        ("PCFFGRA4\0\0", "binary Prism file .* as .pzfx"),
        ("SQLite format 3\0", "SQLite database"),
        ("<html><table>", "web page"),
        ("%PDF-1.7", "PDF"),
        ("\0\1\2\3\4\5\6\7" * 9, "not text"),
    ],
)
def test_refuses_with_the_cause(files, text, said):
    with pytest.raises(InputError, match=said):
        files.read(text)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Run 4\nx,y\n1,2\n3,4", 'Skipped 1 row above the table, at row 1: "Run 4"'),
        ("g,y\nA,1\nB,3\nTotal,4", 'under the table, at row 4: "Total 4"'),
        ("x,y\n1,2\n2,3\n\nu,v\n1,4\n2,5\n3,6", "holds 2 tables"),
        ("1;2\n3;4", "No row names the columns"),
        ("1,5\n2,25\n3,75", "read as two"),
        ("1.234,5\n2.345,5", "read as two"),
        ("a;b\n1.234;2\n12.345;5", "If it groups thousands"),
        ('a,b\n"1,234",0.5', '"1,234" was read as 1234'),
        ("x,y\n1,-999\n2,3.5", '-999 in "y"'),
        ("g,y\nlab,1\nLab,2\nlab,3\nlab,4", '"lab" and "Lab" count as different'),
        ("x,y\n1,\n2,", 'no values in "y"'),
        ("x,y\n1,2\n2,4..5\n3,4", '"4..5" in row 2'),
        ("x,y,z\n1,2,3\n4,5,6\n7,8", "Too few cells in 1 row, at row 4"),
        ("dose,0.1,10\nA,5,6\nB,7,8", "Row 1 holds numbers"),
    ],
)
def test_says_what_it_skipped_or_assumed(files, text, said):
    assert said in " ".join(files.read(text).notes[1:])


def test_a_clean_file_needs_no_remark(files):
    assert len(files.read("set,x,y\nA,1.234,2\nB,2.345,3").notes) == 1


def test_each_guess_can_be_overruled(files):
    text = "x,y\nmm,s\n1,2\n3,4\nTotal,6"
    assert [column.unit for column in files.read(text).data.columns] == ["mm", "s"]
    assert files.columns(text, last_row=5) == {"x": [1, 3, ["Total"]], "y": [2, 4, 6]}
    assert files.columns(text, names_row=2) == {"mm": [1, 3], "s": [2, 4]}
    assert files.columns(text, names_row=0, first_row=3) == UNNAMED
    assert files.columns(text, first_row=4, last_row=4) == {"x": [3], "y": [4]}
    assert files.columns("x,y\n1.10,007", text_columns=(" X",), number_columns=("y",)) == {
        "x": ["1.10"],
        "y": [7],
    }
    assert files.columns(files.text("é\n1", "cp850"), encoding="cp850") == {"é": [1]}


def test_a_choice_that_the_file_lacks_is_named(files):
    assert '"z", but there is no such' in files.read("x\n1", text_columns=("z",)).notes[-1]
    with pytest.raises(InputError, match="no row 9") as raised:
        files.read("x\n1", names_row=9)
    assert raised.value.setting == "names_row"


@pytest.mark.parametrize("top", ["Results of the spring study\n\n", "rate, net\n"])
def test_a_title_does_not_settle_whether_a_comma_parts_two_numbers(files, top):
    reading = files.read(files.text(top + "1,3\n2,5\n3,8\n4,9\n"))
    assert [each.values.tolist() for each in reading.data.columns] == [[1, 2, 3, 4], [3, 5, 8, 9]]
    assert any("choose no separator" in note for note in reading.notes)
