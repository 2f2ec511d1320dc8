"""A rule's filter picks the same features with every version of GDAL."""
import random
import sqlite3
from pathlib import Path

import pytest

from costs import blank_grid, costraster, costs, places, refusal
from support import write_layer

ROWS = [("river", 1), ("River", 2), ("road", None), (None, 3), (None, None), ("río", 1), ("RÍO", 2)]
DRIVERS = {"shp": "ESRI Shapefile", "geojson": "GeoJSON", "fgb": "FlatGeobuf", "gpkg": "GPKG",
           "sqlite": "SQLite"}
DATABASES = {"gpkg", "sqlite"}
SOURCES = [*DRIVERS, "shp.vrt", "gpkg.vrt"]


def make_source(source, rows):
    """Row i is a point in column i."""
    kind = source.split(".")[0]
    write_layer(f"a.{kind}", [(f"POINT ({places((i + 0.5, 0.5))})", {"i": i, "kind": text, "n": n})
                              for i, (text, n) in enumerate(rows)],
                name="a", driver=DRIVERS[kind], options=["ENCODING=UTF-8"] * (kind == "shp"))
    Path(f"a.{kind}.vrt").write_text(f"""<OGRVRTDataSource><OGRVRTLayer name="a">
        <SrcDataSource>a.{kind}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>""")
    return f"a.{source}"


def picked(source, filters, rows=ROWS):
    """The rows that each filter picks. Twenty rules share a run, with a bit of the cost each."""
    name, filters, found = make_source(source, rows), list(filters), {}
    for start in range(0, len(filters), 20):
        some = filters[start:start + 20]
        [bits] = costs(*blank_grid(len(rows), 1), "--base", 0, "--scale", "open", rules=[
            {"source": name, "where": where, "penalty": 2 ** bit}
            for bit, where in enumerate(some)])
        found |= {where: [i for i, cost in enumerate(bits) if int(cost) >> bit & 1]
                  for bit, where in enumerate(some)}
    return found


@pytest.mark.parametrize("source", SOURCES)
def test_a_null_is_neither_in_nor_out(source):
    expected = {
        "kind NOT IN ('road')": [0, 1, 5, 6],
        "not(kind in('road','a (or) not''b'))": [0, 1, 5, 6],
        'NOT "kind" = \'road\'': [0, 1, 5, 6],
        "kind NOT LIKE '%oad'": [0, 1, 5, 6],
        "kind NOT LIKE '%!%' ESCAPE '!'": [0, 1, 2, 5, 6],
        "n NOT BETWEEN 1 AND 2 AND i > 0": [3],
        "kind IN ('road', NULL)": [2],
        "kind NOT IN ('road', NULL)": [],
        "NOT (kind = 'road' AND n = 1)": [0, 1, 3, 5, 6],
        "NOT (kind = 'road' OR n = 1)": [1, 6],
        "kind NOT IN ('road') OR kind IS NULL": [0, 1, 3, 4, 5, 6],
        "NOT NOT kind IS NOT NULL": [0, 1, 2, 5, 6],
        "NOT (n + 1) * 2 = 4": [1, 3, 6],
        "NOT SUBSTR(kind, 2, 1) = 'o'": [0, 1, 5, 6],
        "NOT CAST(n AS character(5)) = '1'": [1, 3, 6],
        f"n NOT IN ({', '.join(map(str, range(-500, 2)))})": [1, 3, 6],
        " AND ".join(f"NOT n = {value}" for value in range(2, 22)): [0, 5],
    }
    assert picked(source, expected) == expected


def random_filter(draw, depth):
    if depth == 0:
        operands = [draw(["n", "i", "n", "2", "1.5", "-1", "n - 1", "(i + n)"]) for _ in range(3)]
        return draw(["{} = {}", "{}<>{}", "{} < {}", "{} IN ({}, {})", "{} NOT IN ({}, 1, {})",
                     "{} BETWEEN {} AND {}", "{} NOT BETWEEN {} AND {}", "kind = 'a'",
                     "kind NOT IN ('b', 'c')", "kind IS NULL", "n IS NOT NULL",
                     "kind NOT LIKE 'a%'"]).format(*operands)
    return draw(["{} AND {}", "{} OR {}", "NOT {}", "NOT ({})", "({}) AND NOT ({})",
                 "NOT ({} OR {})"]).format(*(random_filter(draw, depth - 1) for _ in range(2)))


@pytest.mark.parametrize("source", ["shp", "geojson"])
def test_random_filters_pick_what_sqlite_does(source):
    rows = [(text, n) for n in (1, None, 2, 3) for text in ("a", None, "b")]
    database = sqlite3.connect(":memory:")
    database.execute("CREATE TABLE a (i, kind, n)")
    database.executemany("INSERT INTO a VALUES (?, ?, ?)",
                         [(i, *row) for i, row in enumerate(rows)])
    draw = random.Random(1).choice
    expected = {where: [i for i, in database.execute(f"SELECT i FROM a WHERE {where}")]
                for where in (random_filter(draw, count % 4) for count in range(200))}
    database.close()
    assert picked(source, expected, rows) == expected


@pytest.mark.parametrize("source", SOURCES)
def test_letter_case_and_accents_are_as_the_manual_says(source):
    # For each filter: the rows in a database, and those in other formats.
    cases = {"kind = 'river'": ([0], [0, 1]),
             "kind IN ('river')": ([0], [0, 1]),
             "kind = 'río'": ([5], [5]),
             "kind LIKE 'ri%'": ([0, 1], [0]),
             "kind LIKE 'río'": ([5], [5]),
             "kind LIKE 'r_o'": ([5, 6], []),
             "kind LIKE 'r__o'": ([], [5]),
             "kind NOT LIKE 'r_ver'": ([2, 5, 6], [1, 2, 5, 6])}
    in_database = source.split(".")[0] in DATABASES
    if not in_database:
        cases |= {"kind ILIKE 'ri%'": (None, [0, 1]), "kind ILIKE 'Río'": (None, [5])}
    assert picked(source, cases) == {where: rows[not in_database] for where, rows in cases.items()}


@pytest.mark.parametrize("source", ["gpkg", "gpkg.vrt"])
def test_a_database_keeps_its_own_sql(source):
    expected = {"coalesce(kind, 'none') NOT IN ('road', 'river')": [1, 3, 4, 5, 6],
                "NOT CASE WHEN n = 1 OR n IS NULL THEN 1 ELSE 0 END = 1": [1, 3, 6],
                "n NOT IN (SELECT 1 UNION SELECT 2)": [3],
                "kind NOT GLOB 'r*'": [1, 6]}
    assert picked(source, expected) == expected


@pytest.mark.parametrize("where", ["NOT", "kind NOT IN (", "kind NOT IN ()", "NOT kind = 'a",
                                   "NOT n BETWEEN 1", "NOT knid LIKE 'a_'", "NOT n = 1)"])
def test_a_faulty_filter_is_quoted_as_it_was_written(where):
    message = refusal(rules=[{"source": make_source("shp", ROWS), "penalty": 1, "where": where}])
    assert f"a.shp: cannot be read with the filter {where} (" in message


def warnings(source, *filters, rows=ROWS):
    said = costraster(*blank_grid(len(rows), 1), rules=[
        {"source": source, "where": where, "penalty": 1} for where in filters]).stderr
    return "\n".join(line for line in said.splitlines() if "the filter" in line)


@pytest.mark.parametrize("source", SOURCES)
def test_near_misses_are_named(source):
    name = make_source(source, ROWS)
    in_database = source.split(".")[0] in DATABASES
    for where, words in {
            "kind = 'river'": "leaves out 1 feature whose kind is 'River'" * in_database,
            "kind LIKE 'riv%'": "leaves out 1 feature whose kind is 'River'" * (not in_database),
            "kind IN ('road', 'rio')": "leaves out 2 features whose kind is 'RÍO' or 'río'",
            "'río' = \"kind\"": "leaves out 1 feature whose kind is 'RÍO'",
            "kind = 'ri\u0301o' AND n = 1": "is 'río' (in another Unicode form)",
            "kind <> 'río' AND n = 2": "picks 1 feature whose kind is 'RÍO'",
            "kind <> 'road'": "leaves out 2 features whose kind is null",
            "kind NOT IN ('road') AND n = 3": "leaves out 1 feature whose kind is null",
            "kind NOT LIKE '%oad'": "leaves out 2 features whose kind is null",
            "NOT (n > 1 OR i = 2)": "leaves out 1 feature whose n is null"}.items():
        said = warnings(name, where)
        assert words in said and bool(said) == bool(words), where


@pytest.mark.parametrize("source", ["shp", "gpkg"])
def test_ordinary_filters_draw_no_warning(source):
    name = make_source(source, ROWS)
    for filters in (["kind = 'road'", "n > 1", "i <> 3", "kind IN ('river', 'River')",
                     "kind <> 'road' AND kind IS NOT NULL", "NOT kind <> 'road'"],
                    ["kind = 'río' AND n = 1", "kind <> 'road' AND n = 2"],
                    ["kind <> 'road' OR kind IS NULL"],
                    ["kind = 'río'", "kind = 'RÍO'", "kind <> 'road'", "kind IS NULL"]):
        assert warnings(name, *filters) == ""


def test_near_misses_in_a_legacy_code_page_and_in_other_alphabets():
    write_layer("a.shp", [(f"POINT ({places((0.5, 0.5))})", {"kind": "Río"})],
                driver=DRIVERS["shp"])
    assert "'Río'" in warnings("a.shp", "kind = 'RÍO'")
    name = make_source("gpkg", [("Река", 1), ("Łódź", 1), ("STRASSE", 1), ("pond ", 1)])
    assert "'STRASSE' or 'pond ' or 'Łódź' or 'Река'" in warnings(
        name, "kind IN ('река', 'lodz', 'straße', 'pond')")
