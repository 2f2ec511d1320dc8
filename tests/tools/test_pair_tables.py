"""Tables of pairs under other headings, and with long ids."""
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from routes import refusal, routes
from support import at, centre, run, write_raster

ROW = f"{at(0, 1)},{at(4, 1)}"


@pytest.fixture(autouse=True)
def cost_raster(in_scratch_folder):
    write_raster("cost.tif", np.ones((5, 5)))


def ids(path):
    return {found["pair_id"] for found in routes("dijkstra", "--pairs", path)}


@pytest.mark.parametrize("header", [
    "id,start_x,start_y,end_x,end_y", "pair_id,X1,Y1,X2,Y2", "FID,FromX,FromY,ToX,ToY",
    "rid,Origin Easting,Origin Northing,Dest Easting,Dest Northing",
    "id,lon_from,lat_from,lon_to,lat_to"])
def test_other_headings(header):
    Path("pairs.csv").write_text(f"{header}\nq,{ROW}\n")
    [found] = routes("dijkstra", "--pairs", "pairs.csv")
    assert (found["pair_id"], found["points"]) == ("q", [centre(x, 1) for x in range(5)])


def test_the_usual_heading_wins_and_two_others_are_refused():
    Path("pairs.csv").write_text(f"start_lon,from_x,from_y,to_x,to_y\n-99,{ROW}\n")
    assert ids("pairs.csv") == {"1"}
    Path("pairs.csv").write_text(f"start_lon,start_x,from_y,to_x,to_y\n-99,{ROW}\n")
    assert "both 'start_lon' and 'start_x'" in refusal("dijkstra", "--pairs", "pairs.csv", status=1)


@pytest.mark.parametrize("header", ["desde_e,desde_n,hasta_e,hasta_n", "id,desde_e,b,c"])
def test_unknown_headings_are_shown_beside_those_wanted(header):
    Path("pairs.csv").write_text(f"{header}\n{ROW}\n")
    said = refusal("dijkstra", "--pairs", "pairs.csv", status=1)
    assert "desde_e" in said and "from_x, from_y, to_x, to_y" in said


def test_long_ids_in_text_stay_as_they_are():
    names = ["5000000001", "9007199254740993", "007", "1.0", "1.23457E+11"]
    Path("pairs.csv").write_text("id,from_x,from_y,to_x,to_y\n" + "".join(
        f"{name},{ROW}\n" for name in names))
    assert ids("pairs.csv") == set(names)
    assert "row 6, column id: '1.23457E+11' is probably a long number" in run(
        "dijkstra", "cost.tif", "--pairs", "pairs.csv", "-o", "r.gpkg").stderr


def test_long_ids_in_a_workbook_are_whole_however_it_spells_them():
    spellings = {"5.000000001E9": "5000000001", "1E+15": "1000000000000000", "12.0": "12",
                 "9007199254740993": "9007199254740993"}
    book = openpyxl.Workbook()
    book.active.append(["id", "from_x", "from_y", "to_x", "to_y"])
    for number in range(len(spellings)):
        book.active.append([7770 + number, *centre(0, 1), *centre(4, 1)])
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("pairs.xlsx", "w") as spelt:
        for member in plain.namelist():
            text = plain.read(member).decode()
            for number, spelling in enumerate(spellings):
                text = text.replace(f"<v>{7770 + number}</v>", f"<v>{spelling}</v>")
            spelt.writestr(member, text)
    assert ids("pairs.xlsx") == set(spellings.values())
