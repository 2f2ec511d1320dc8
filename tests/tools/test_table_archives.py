"""Tables that arrive in a .zip, .tar.gz or .gz archive."""
import gzip
import re
import tarfile
import zipfile
from pathlib import Path

import openpyxl
import pytest

from costs import costs, refusal
from support import run, write_raster

ROWS = [["source", "values", "penalty"], ["cover.tif", 1, 2], ["cover.tif", 3, 5]]
PRICES = [1, 3, 1, 6]


@pytest.fixture(autouse=True)
def tables(in_scratch_folder):
    write_raster("cover.tif", [[0, 1, 2, 3]])
    for name, delimiter in ("rules.csv", ","), ("rules.txt", "\t"):
        Path(name).write_text("".join(delimiter.join(map(str, row)) + "\n" for row in ROWS))
    workbook = openpyxl.Workbook()
    for row in ROWS:
        workbook.active.append(row)
    workbook.active.merge_cells("A2:A3")  # which GDAL alone would read as empty
    workbook.save("rules.xlsx")


def zipped(*names):
    with zipfile.ZipFile("packed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.write(name, f"line 7/{name}")
            archive.writestr(f"__MACOSX/line 7/._{name}", "attributes")
    return "packed.zip"


def tarred(name):
    with tarfile.open("packed.tar.gz", "w:gz") as archive:
        archive.add(name)
        archive.add("cover.tif", f"._{name}")
    return "packed.tar.gz"


def gzipped(name):
    Path(f"{name}.gz").write_bytes(gzip.compress(Path(name).read_bytes()))
    return f"{name}.gz"


def priced(name):
    return costs("--like", "cover.tif", "--rules", name).tolist()[0]


@pytest.mark.parametrize("pack", [zipped, tarred, gzipped])
@pytest.mark.parametrize("name", ["rules.csv", "rules.txt", "rules.xlsx"])
def test_an_archive_stands_for_its_table(pack, name):
    archive = pack(name)
    Path(name).unlink()
    assert priced(archive) == PRICES


def test_other_files_beside_the_table_are_passed_over():
    assert priced(zipped("cover.tif", "rules.csv", "rules.txt")) == PRICES


def test_one_of_several_tables_must_be_named():
    message = refusal("--rules", zipped("rules.csv", "rules.xlsx"))
    assert "line 7/rules.csv, line 7/rules.xlsx" in message and "/vsizip/packed.zip/NAME" in message


@pytest.mark.parametrize("pack", [zipped, tarred, gzipped])
def test_an_archive_that_is_cut_short_is_refused(pack):
    with open("rules.csv", "a") as table:
        table.writelines(f"cover.tif,{row * 7919 % 10007},1\n" for row in range(5000))
    archive = Path(pack("rules.csv"))
    archive.write_bytes(archive.read_bytes()[:archive.stat().st_size // 2])
    message = refusal("--rules", archive)
    assert archive.name in message and re.search("is whole|cut short|to its end", message)


def test_the_archive_is_not_overwritten():
    archive = zipped("rules.csv")
    before = Path(archive).read_bytes()
    assert "input" in run("costraster", "--like", "cover.tif", "--rules", archive, "--of", "GTiff",
                          "--overwrite", "-o", archive, status=1).stderr
    assert Path(archive).read_bytes() == before
