"""One rules table, saved in every way that spreadsheets do."""
import re
from pathlib import Path

import pytest
from osgeo import ogr

from costs import blank_grid, costraster, costs, rectangle, refusal
from routes import routes
from support import centre, read_raster, run, write_layer, write_raster

ROWS = [["name", "source", "where", "values", "penalty", "buffer"],
        ["Río; \"alto\", bajo", "layers/a.gpkg", "kind IN ('río', 'x')", "", "2.5", "7.5"],
        ["Forest", "cover.tif", "", "41-43", "3", ""]]
EXPECTED = [[3.5, 3.5, 1, 4, 1]]


@pytest.fixture(autouse=True)
def sources(in_scratch_folder):
    Path("layers").mkdir()
    write_layer("layers/a.gpkg", [(rectangle(0, 0, 1, 1), {"kind": "río"}),
                                  (rectangle(4, 0, 5, 1), {"kind": "y"})])
    write_raster("cover.tif", [[0, 0, 11, 42, 0]])


def text(rows=ROWS, delimiter=",", end="\n", pad=""):
    def quoted(cell):
        special = any(letter in cell for letter in delimiter + '"')
        return '"' + cell.replace('"', '""') + '"' if special else cell
    return "".join(delimiter.join(pad + quoted(cell) + pad for cell in row) + end for row in rows)


def with_decimal_commas(rows):
    return [[re.sub(r"(\d)\.(\d)", r"\1,\2", cell) for cell in row] for row in rows]


def write_workbook(path, sheets):
    workbook = ogr.GetDriverByName(path.split(".")[1].upper()).CreateDataSource(path)
    for name, rows in sheets.items():
        sheet = workbook.CreateLayer(name)
        for column in range(max(map(len, rows))):
            sheet.CreateField(ogr.FieldDefn(f"Field{column + 1}"))  # these names write no header
        for row in rows:
            feature = ogr.Feature(sheet.GetLayerDefn())
            for column, cell in enumerate(row):
                if cell:
                    feature[column] = cell
            sheet.CreateFeature(feature)
    return path


FORMS = {
    "clean": text().encode(),
    "BOM": text().encode("utf-8-sig"),
    "UTF-16": text(delimiter="\t", end="\r\n").encode("utf-16"),
    "UTF-16 without a BOM": text().encode("utf-16-be"),
    "Windows-1252": text().encode("cp1252"),
    "semicolons": text(with_decimal_commas(ROWS), ";", "\r\n").encode("cp1252"),
    "quoted decimal commas": text(with_decimal_commas(ROWS)).encode(),
    "sep line": ("sep=;\n" + text(delimiter=";")).encode(),
    "CR": text(end="\r").encode(),
    "no last line end": text().strip().encode(),
    "case and order": text([row[::-1] for row in [[*map(str.upper, ROWS[0])], *ROWS[1:]]]).encode(),
    "spaces": text(pad=" \u00a0").encode(),
    "empty rows": text([[], ROWS[0], [""] * 6, ROWS[1], [], ["# woods"], ROWS[2], []]).encode(),
    "title": text([["Penalty"], ["Source", "the planning office"], [], *ROWS]).encode(),
    "empty columns": text([["", *row, "", ""] for row in ROWS]).encode(),
    "trailing commas": text([ROWS[0], *[[*row, ""] for row in ROWS[1:]]]).encode(),
    "notes": text([[*row, "Notes"] for row in ROWS]).encode(),
    "backslashes": text().replace("/", "\\").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms_give_the_clean_result(form):
    Path("rules.csv").write_bytes(FORMS[form])
    message = costraster("--like", "cover.tif", "--rules", "rules.csv").stderr
    assert read_raster("cost.tif").tolist() == EXPECTED
    assert f"  {ROWS[1][0]}\n" in message
    assert ("warning" in message) == (form in ("Windows-1252", "semicolons"))


@pytest.mark.parametrize("name", ["rules.xlsx", "rules.ods"])
def test_workbooks(name):
    write_workbook(name, {"Read me": [["Synthetic rules"]], "Rules": [["Line 7"], [], *ROWS]})
    assert costs("--like", "cover.tif", "--rules", name).tolist() == EXPECTED
    run("costraster", "--like", "cover.tif", "--rules", "-", "-o", "piped.tif",
        input=Path(name).read_bytes(), text=False)
    assert read_raster("piped.tif").tolist() == EXPECTED


@pytest.mark.parametrize("name", ["rules.xlsx", "rules.ods"])
def test_a_sheet_is_chosen_and_its_rows_are_numbered_as_shown(name):
    write_workbook(name, {"Old": [["Line 7"], [], ROWS[0], [], [*ROWS[2][:4], "?"]], "New": ROWS})
    assert "sheet 'Old' and on sheet 'New'" in refusal("--rules", name)
    assert "row 5, column penalty" in refusal("--rules", f"{name}|layername=Old")
    assert costs("--like", "cover.tif", "--rules", f"{name}|layername=new").tolist() == EXPECTED


def test_a_point_among_a_workbooks_decimal_commas_is_refused():
    write_workbook("rules.xlsx", {"Rules": [ROWS[0], [*ROWS[2][:4], "2,5", "1.200"]]})
    assert "row 2, column buffer: '1.200' may be" in refusal("--rules", "rules.xlsx")


@pytest.mark.parametrize("table, words", [
    ("source,penalty,bufer\ncover.tif,1,5", "row 1: there is no column 'bufer'. Name it buffer"),
    ("source,penalty,Buffer (rods)\ncover.tif,1,5", "the unit in 'Buffer (rods)'"),
    ("source,penalty,filter\ncover.tif,1,a", "no column 'filter'. Name it where"),
    ("source,penality\ncover.tif,1", "no column 'penality'. Name it penalty"),
    ("source,name\ncover.tif,a", "the column penalty is missing"),
    ("source,penalty,Penalty\ncover.tif,1,2", "two columns are named penalty"),
    ("cover.tif,1", "no header"),
    ("", "no header"),
    ("source,penalty\ncover.tif,2,5", "row 2: it has 3 cells and the header has 2"),
    ("source,penalty,buffer\ncover.tif,1,\ncover.tif,2,5,", "row 3: it has 4 cells"),
    ("source;penalty;buffer\n\ncover.tif;1;1.500", "row 3, column buffer: '1.500' may be"),
    ('source,penalty,buffer\ncover.tif,1,"1,500"', "row 2, column buffer: '1,500' may be"),
    ("source;values;penalty\ncover.tif;41,42;1", "row 2, column values: in '41,42', a comma"),
    ('source,penalty\n"cover.tif,1\ncover.tif,2', "row 2: a double quote is never closed"),
])
def test_what_is_ambiguous_is_refused_with_its_place(table, words):
    Path("rules.csv").write_text(table)
    assert words in refusal("--rules", "rules.csv")


def test_an_unknown_column_is_named():
    Path("rules.csv").write_text("source,penalty,Owner\ncover.tif,1,roads office")
    assert "the column 'Owner' is not used" in costraster("--rules", "rules.csv").stderr


def test_a_table_on_standard_input():
    run("costraster", *blank_grid(5, 1), "--rules", "-", "-o", "cost.tif", input=text())
    assert read_raster("cost.tif").tolist() == EXPECTED


PAIRS = [["ID", "From X", "from-y", "to_x", "TO_Y"],
         *([name, *(f"{value + 0.25}" for value in (*centre(0, 0), *centre(end, 0)))]
           for name, end in (("Río 1", 2), ("007", 4)))]


@pytest.mark.parametrize("write", [
    lambda name: Path(name).write_bytes(text(PAIRS, "\t", "\r\n").encode("utf-16")),
    lambda name: Path(name).write_bytes(text(with_decimal_commas(PAIRS), ";").encode("cp1252")),
    lambda name: Path(name).write_bytes(text([["Line 7"], *PAIRS], pad=" ").encode("utf-8-sig")),
    lambda name: Path(write_workbook("pairs.xlsx", {"Pairs": PAIRS})).rename(name + ".xlsx"),
    lambda name: Path(write_workbook("pairs.ods", {"Pairs": PAIRS})).rename(name + ".ods"),
], ids=["UTF-16", "semicolons", "title", "xlsx", "ods"])
def test_pairs_are_read_as_rules_are(write):
    write_raster("cost.tif", [[1] * 5])
    write("table")
    found = routes("dijkstra", "--pairs", *Path().glob("table*"))
    assert [(one["pair_id"], one["cost"]) for one in found] == [("Río 1", 20), ("007", 40)]
