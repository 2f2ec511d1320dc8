"""What only a workbook has: merged cells, formulas, comments and formats."""
import zipfile
from pathlib import Path

import openpyxl
import pytest

from costs import costs, refusal
from support import write_raster

HEADER = ["source", "mode", "values", "penalty", "weight", "notes"]


@pytest.fixture(autouse=True)
def cover(in_scratch_folder):
    write_raster("cover.tif", [[0, 1, 2, 3]])


def priced(name):
    return costs("--like", "cover.tif", "--rules", name).tolist()[0]


def xlsx(rows, merges=()):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me"])
    sheet = workbook.create_sheet("R & D")
    for row in [["Line 7"], HEADER, *rows]:
        sheet.append(row)
    for merge in ("A1:F1", *merges):
        sheet.merge_cells(merge)
    workbook.save("rules.xlsx")
    return "rules.xlsx"


def cell(text="", attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def number(value, shown=None, attributes=""):
    return cell(shown or value, f'office:value-type="float" office:value="{value}" {attributes}')


def covered(count):
    return f'<table:covered-table-cell table:number-columns-repeated="{count}"/>'


def row(*cells, repeat=1):
    return (f'<table:table-row table:number-rows-repeated="{repeat}">{"".join(cells)}'
            '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>')


def ods(*rows):
    """Lays the rows out as LibreOffice does."""
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
                      for name in ("office", "table", "text"))
    with zipfile.ZipFile("rules.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"""<office:document-content {spaces}><office:body>
            <office:spreadsheet><table:table table:name="Rules">
            <table:table-header-rows>{row(*map(cell, HEADER))}</table:table-header-rows>
            {"".join(rows)}{row(repeat=1048000)}</table:table>
            </office:spreadsheet></office:body></office:document-content>""")
    return "rules.ods"


def test_merged_cells_hold_for_each_of_their_rows():
    assert priced(xlsx([["cover.tif", "set", 1, 2, 3], [None, None, 2, 4], ["cover.tif", "", 3, 5]],
                       ["A3:A4", "B3:B4", "E3:E4"])) == [1, 6, 12, 6]
    tall = 'table:number-rows-spanned="2"'
    assert priced(ods(
        row(cell("cover.tif", tall), cell("set", tall), number(1), number(2), number(3, 3, tall)),
        row(covered(2), number(2), number(4), covered(1)),
        row(cell("cover.tif"), cell(), number(3), number(5)))) == [1, 6, 12, 6]


def test_a_rule_that_spans_two_lines_of_notes_counts_once():
    assert priced(xlsx([["cover.tif", None, 1, 2, None, "agreed"], [*[None] * 5, "in May"]],
                       [f"{column}3:{column}4" for column in "ABCDE"])) == [1, 3, 1, 1]


def test_a_formula_gives_its_result_and_is_refused_without_one():
    start = cell("cover.tif"), cell(), number(1), number(2)
    assert priced(ods(row(*start, number(3, 3, 'table:formula="of:=1+2"')))) == [1, 7, 1, 1]
    assert "row 2, column weight: its formula" in refusal(
        "--rules", ods(row(*start, '<table:table-cell table:formula="of:=1+2"/>')))
    assert priced(xlsx([["cover.tif", None, 1, 2, 3, "=1+2"]])) == [1, 7, 1, 1]
    assert "row 3, column weight: its formula" in refusal(
        "--rules", xlsx([["cover.tif", None, 1, 2, "=1+2"]]))
    with zipfile.ZipFile("rules.xlsx") as bare, zipfile.ZipFile("saved.xlsx", "w") as saved:
        for name in bare.namelist():
            saved.writestr(name, bare.read(name).replace(b"<v></v>", b"<v/>").replace(
                b"<v />", b"<v/>").replace(b"</f><v/>", b"</f><v>3</v>"))
    assert priced("saved.xlsx") == [1, 7, 1, 1]


def test_formats_comments_and_repeats_change_no_value():
    comment = "<office:annotation><text:p>ask the county</text:p></office:annotation>"
    source = cell("<text:span>cover</text:span>.tif").replace("<text:p>", comment + "<text:p>", 1)
    name = ods(row(source, cell(), cell("1<text:s/><text:span>2</text:span>"), number(0.25, "0,3"),
                   repeat=2),
               row(source, cell(), number(3, 3, 'table:number-columns-repeated="3"')))
    assert priced(name) == [1, 1.5, 1.5, 10]


def test_a_range_that_became_a_date_is_refused():
    date = cell("1-3", 'office:value-type="date" office:date-value="2026-01-03"')
    assert "row 2, column values: '2026-01-03'" in refusal(
        "--rules", ods(row(cell("cover.tif"), cell(), date, number(2))))


@pytest.mark.parametrize("make", [lambda: xlsx([["cover.tif", None, 1, 2]]),
                                  lambda: ods(row(cell("cover.tif"), cell(), cell(), number(2)))])
def test_a_truncated_workbook_is_refused(make):
    path = Path(make())
    path.write_bytes(path.read_bytes()[:-100])
    assert path.name in refusal("--rules", path)


@pytest.mark.parametrize("start", [b"\xd0\xcf\x11\xe0", b"PK\x03\x04"])
def test_a_damaged_workbook_is_not_read_as_another_format(start):
    Path("rules.csv").write_bytes(start + b",\nsource,penalty\ncover.tif,2\n")
    assert "rules.csv: cannot be opened as a workbook" in refusal("--rules", "rules.csv")
