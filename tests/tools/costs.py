"""Makes cost rasters from rules, for the tests of corridor-costraster and of the readers."""
import csv
import shutil
from pathlib import Path

import numpy as np

from support import CELL, DATA, NORTH, ROOT, WEST, read_raster, run, write_raster

# For each folder of public data: how to make its grid, then a start and an end.
SITES = {
    "spearfish": (["--dem", "sfdem.tif", "--max-elevation", 1600],
                  "591015,4926975", "607995,4915005"),
    "north_carolina": (["--dem", "elev_ned_30m.tif"], "631005,227505", "643995,216015"),
    "montebello": (["--extent", "588000,1776000,650010,1816020", "--resolution", 30],
                   "591521,1798527", "646524,1780265"),
}


def make_site(site, *options, rules=None):
    """Links a site's data into the working folder, with its rules.csv, and makes cost.tif."""
    for path in (DATA / site).iterdir():
        if not Path(path.name).exists():
            Path(path.name).symlink_to(path)
    shutil.copy(ROOT / "tests" / "rules" / f"{rules or site}.csv", "rules.csv")
    return run("costraster", *SITES[site][0], "--rules", "rules.csv", *options, "--overwrite",
               "-o", "cost.tif")


def write_rules(rules, path="rules.csv"):
    columns = list(dict.fromkeys(key for rule in rules for key in rule))
    with open(path, "w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, columns)
        table.writeheader()
        table.writerows(rules)
    return path


def blank_grid(columns=10, rows=10, **options):
    return ["--like", write_raster("like.tif", np.zeros((rows, columns)), **options)]


def costraster(*arguments, rules=(), status=0):
    """Makes cost.tif, by default on 10 x 10 cells of the usual grid."""
    if not {"--dem", "--like", "--extent", "-te"} & set(arguments):
        arguments += tuple(blank_grid())
    if rules:
        arguments += ("--rules", write_rules(rules))
    return run("costraster", *arguments, "--overwrite", "-o", "cost.tif", status=status)


def costs(*arguments, rules=()):
    costraster(*arguments, rules=rules)
    return read_raster("cost.tif")


def refusal(*arguments, rules=(), status=1):
    """The message with which a run fails, having written nothing."""
    Path("cost.tif").unlink(missing_ok=True)
    message = costraster(*arguments, rules=rules, status=status).stderr
    assert not list(Path().glob("*cost.tif*"))
    return message


def touched(source, *arguments, **columns):
    """Whether one rule touches each cell, having checked that it counts once."""
    values = costs(*arguments, rules=[{"source": source, "penalty": 5, **columns}])
    assert set(np.unique(values)) <= {1, 6}
    return values == 6


def cells(mask):
    """(column, row) of each true cell."""
    return {(int(x), int(y)) for y, x in np.argwhere(mask)}


def block(left, top, right, bottom):
    return {(x, y) for x in range(left, right) for y in range(top, bottom)}


def places(*pixels):
    """WKT coordinates from columns and rows of the usual grid."""
    return ", ".join(f"{WEST + x * CELL} {NORTH - y * CELL}" for x, y in pixels)


def ring(left, top, right, bottom):
    return f"({places((left, top), (right, top), (right, bottom), (left, bottom), (left, top))})"


def rectangle(*sides):
    return f"POLYGON ({ring(*sides)})"
