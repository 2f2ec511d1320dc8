"""The synthetic rasters, layers and tables that the cases read."""
import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, osr

COLUMNS, ROWS = 90, 70
LEFT, TOP, CELL = 500_000, 4_002_100, 30
UTM = 32614
PROJECTED = (LEFT, CELL, 0, TOP, 0, -CELL)
NODATA = -9999


def write_raster(path: Path, values: Any, transform: tuple[float, ...] = PROJECTED,
                 epsg: int | None = UTM, kind: int = gdal.GDT_Float32) -> None:
    bands = values if values.ndim == 3 else values[np.newaxis]
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), bands.shape[2], bands.shape[1], len(bands), kind)
    dataset.SetGeoTransform(transform)
    if epsg:
        crs = osr.SpatialReference()
        crs.ImportFromEPSG(epsg)
        dataset.SetSpatialRef(crs)
    for number, band in enumerate(bands, 1):
        if kind == gdal.GDT_Float32:
            dataset.GetRasterBand(number).SetNoDataValue(NODATA)
        dataset.GetRasterBand(number).WriteArray(band)


def write_rasters(folder: Path) -> None:
    row, column = np.mgrid[:ROWS, :COLUMNS]
    noise = np.random.RandomState(1).random_sample((ROWS, COLUMNS))
    ground = 3 + np.sin(column / 6) * np.cos(row / 5) + np.sin((column + 2 * row) / 11) + noise
    cost = ground.copy()
    cost[:, 44:46] = NODATA  # a wall with three gaps
    for gap in (slice(8, 16), slice(30, 38), slice(54, 62)):
        cost[gap, 44:46] = 2
    cost[20:27, 18:27] = NODATA  # a lake
    cost[(column - row == 25) & (row > 34) & (row < 48)] = NODATA  # a fence of corners
    cost[60:67, 5:12] = NODATA  # a moat round an island
    cost[62:65, 7:10] = 1
    cost[40:52, 55:57] = 0.25
    write_raster(folder / "cost.tif", cost)
    write_raster(folder / "oblong.tif", cost[::2], (LEFT, CELL, 0, TOP, 0, -2 * CELL))
    write_raster(folder / "south-up.tif", cost[::-1], (LEFT, CELL, 0, TOP - ROWS * CELL, 0, CELL))
    write_raster(folder / "lonlat.tif", cost, (-99, 1 / 3000, 0, 36.1636, 0, -0.00027), 4326)
    write_raster(folder / "no-crs.tif", cost, epsg=None)
    write_raster(folder / "bands.tif", np.stack([ground, cost]))
    write_raster(folder / "even.tif", np.ones_like(cost), kind=gdal.GDT_Byte)
    write_raster(folder / "negative.tif", np.where(cost == 0.25, -1, cost))
    write_raster(folder / "other.tif", 1 + 4 * np.exp(-((row - column * 0.75) / 12) ** 2))
    write_raster(folder / "mask.tif", abs(row - column * 0.7) < 30, kind=gdal.GDT_Byte)
    write_raster(folder / "cover.tif", ground.astype(int) * 10, kind=gdal.GDT_Byte)
    heights = 300 + 25 * np.sin(column / 9) * np.sin(row / 8) + column / 2 + noise
    write_raster(folder / "dem.tif", heights)
    write_raster(folder / "coarse-dem.tif", heights[::2, ::2],
                 (LEFT, 2 * CELL, 0, TOP, 0, -2 * CELL))
    write_raster(folder / "large.tif", np.tile(ground, (6, 6)))
    write_raster(folder / "origin.tif", ground[:10, :10], (-5, 1, 0, 5, 0, -1), None)
    gdal.Translate(str(folder / "cost.asc"), str(folder / "cost.tif"), format="AAIGrid")
    (folder / "cut.tif").write_bytes((folder / "cost.tif").read_bytes()[:9000])
    with zipfile.ZipFile(folder / "cost.zip", "w") as archive:
        archive.write(folder / "cost.tif", "cost.tif")


def write_alignment_rasters(folder: Path) -> None:
    """The search for an alignment is exact on up to 1,024 open cells, and takes other ways on
    rasters of over 65,536 cells and on routes of over 1,500 and 3,000."""
    row, column = np.mgrid[:240, :3200]
    noise = np.random.RandomState(2).random_sample(row.shape)
    ground = 3 + np.sin(column / 13) * np.cos(row / 9) + np.sin((column + 2 * row) / 23) + noise
    heights = 300 + 40 * np.sin(column / 17) * np.sin(row / 14) + column / 3
    write_raster(folder / "long.tif", ground[:24])
    small = ground[:72:4, :96:4].copy()
    small[4:14, 11] = NODATA
    write_raster(folder / "small.tif", small)
    wide = ground[:, :300].copy()
    wide[np.sin(column[:, :300] / 11) * np.sin(row[:, :300] / 8 + 2) > 0.9] = NODATA  # lakes
    write_raster(folder / "wide.tif", wide)
    write_raster(folder / "wide-dem.tif", heights[:, :300])
    # A slope of 15%, which a gentler route climbs only in zigzags.
    write_raster(folder / "ramp-dem.tif", 300 + 4.5 * np.clip(column[:, :300], 30, 55))
    # The short way through a wall is a slit with two right angles, too tight for an arc.
    slit = ground[:, :300].copy()
    slit[:58, 38:50] = NODATA
    slit[10, 38:44] = slit[10:16, 43] = slit[15, 43:50] = 1
    write_raster(folder / "wide-slit.tif", slit)
    write_raster(folder / "slit.tif", slit[:ROWS, :COLUMNS])
    write_raster(folder / "only-slit.tif", slit[:50, :COLUMNS])


def at(column: float, row: float) -> list[float]:
    return [LEFT + (column + 0.5) * CELL, TOP - (row + 0.5) * CELL]


def point(column: float, row: float) -> dict[str, Any]:
    return {"type": "Point", "coordinates": at(column, row)}


def line(*cells: tuple[float, float]) -> dict[str, Any]:
    return {"type": "LineString", "coordinates": [at(*cell) for cell in cells]}


def area(*cells: tuple[float, float]) -> dict[str, Any]:
    return {"type": "Polygon", "coordinates": [[at(*cell) for cell in (*cells, cells[0])]]}


def write_layer(path: Path, *shapes: dict[str, Any], epsg: int = UTM,
                **fields: list[Any]) -> None:
    text = json.dumps({
        "type": "FeatureCollection", "name": path.stem,
        "crs": {"type": "name", "properties": {"name": f"EPSG:{UTM}"}},
        "features": [{"type": "Feature", "geometry": shape,
                      "properties": {"name": f"{path.stem} {number}", "class": number,
                                     **{key: row[number - 1] for key, row in fields.items()}}}
                     for number, shape in enumerate(shapes, 1)]})
    gdal.VectorTranslate(str(path), text, dstSRS=f"EPSG:{epsg}")


def write_layers(folder: Path) -> None:
    write_layer(folder / "start.gpkg", point(4, 5))
    write_layer(folder / "end.geojson", point(84, 63), epsg=4326)
    write_layer(folder / "points.gpkg", point(4, 5), point(10, 45), point(60, 4))
    write_layer(folder / "line.gpkg", line((80, 40), (86, 55), (75, 66)))
    write_layer(folder / "area.gpkg", area((2, 30), (12, 28), (10, 40), (3, 38)))
    write_layer(folder / "strip.gpkg",
                area((0, 0), (50, 0), (89, 45), (89, 69), (40, 69), (0, 25)))
    write_layer(folder / "roads.gpkg", line((0, 12), (40, 33), (89, 35)), line((30, 0), (34, 69)))
    write_layer(folder / "rivers.shp", line((70, -2), (62, 30), (68, 72)), epsg=4326)
    write_layer(folder / "parks.gpkg", area((48, 40), (60, 42), (58, 56), (47, 52)),
                area((12, 8), (22, 9), (18, 17)))
    write_layer(folder / "drawn.gpkg", line((4, 5), (40, 11), (50, 11), (84, 40), (84, 63)),
                line((4, 5), (14, 33), (50, 34), (54, 56), (84, 63)))
    write_layer(folder / "blocked.gpkg", line((4, 5), (22, 23), (44, 45), (84, 63)))


def write_crossing_lines(folder: Path) -> None:
    """The lines reach past wide.tif, so that no route goes round them."""
    lines = (line((29.3, -2), (34.1, 69.2), (60.4, 242)),
             line((70.2, -2), (62.3, 30.4), (68.1, 72.3), (190.2, 242)),
             line((-2, 47.3), (50.2, 50.4), (302, 44.1)))
    costs = [150, 400, 60]
    write_layer(folder / "tolls.gpkg", *lines, area((48, 20), (60, 22), (58, 46), (47, 42)),
                crossing_cost=[*costs, 500])
    write_layer(folder / "angles.gpkg", *lines, crossing_cost=costs, min_angle=[60, 70, None])
    write_layer(folder / "square.gpkg", *lines, min_angle=[85, 80, 45])
    write_layer(folder / "approaches.gpkg", *lines, crossing_cost=costs, min_angle=[60, None, 30],
                approach=[90, 120, None])
    write_layer(folder / "right-angle.gpkg", lines[0], min_angle=[90])
    write_layer(folder / "long-approach.gpkg", line((6.3, -2), (8.4, 20)), approach=[5000])
    write_layer(folder / "short-line.gpkg", line((6.3, -2), (8.4, 20)), crossing_cost=[50],
                min_angle=[70], approach=[45])
    write_layer(folder / "bad-lines.gpkg", lines[0], min_angle=[91])


def write_places(folder: Path) -> None:
    """On cost.tif a tree of up to 10 places is exact, and one of more is annealed."""
    towns = [point(4, 5), point(84, 63), point(14, 50), point(70, 8), point(52, 36)]
    wells = [point(*cell) for cell in (
        (4, 5), (15, 14), (33, 4), (36, 27), (9, 33), (27, 44), (20, 64), (39, 60), (53, 9),
        (58, 28), (52, 62), (78, 6), (85, 31), (74, 44), (84, 63))]
    write_layer(folder / "towns.gpkg", *towns)
    write_layer(folder / "wells.gpkg", *wells)
    write_layer(folder / "stranded.gpkg", *towns[:3], point(8, 63))
    write_layer(folder / "wet.gpkg", *towns[:3], point(22, 23))
    write_layer(folder / "mixed.gpkg", *towns[:2], towns[1], line((60, 4), (80, 12)),
                area((2, 30), (12, 28), (10, 40), (3, 38)))
    write_layer(folder / "damaged.gpkg", line((4, 5), (8, 9)), line((10, 45), (12, 50)),
                line((60, 4), (80, 12)))
    with closing(sqlite3.connect(folder / "damaged.gpkg")) as database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        for name, in triggers.fetchall():  # they call functions that only GDAL has
            database.execute(f"DROP TRIGGER {name}")
        database.executescript(
            "UPDATE damaged SET geom = substr(geom, 1, length(geom) - 9) WHERE rowid = 2")
    sites = np.zeros((ROWS, COLUMNS))
    sites[3:6, 3:6], sites[50, 10:20], sites[60:64, 80] = 7, 3, 12
    write_raster(folder / "sites.tif", sites, kind=gdal.GDT_Byte)


def pair_table(*pairs: tuple[int, int, int, int]) -> str:
    return "id,from_x,from_y,to_x,to_y\n" + "".join(
        ",".join(map(str, [f"p{number}", *at(*pair[:2]), *at(*pair[2:])])) + "\n"
        for number, pair in enumerate(pairs, 1))


def write_tables(folder: Path) -> None:
    pairs = (4, 5, 84, 63), (10, 12, 70, 40), (4, 5, 30, 30), (75, 55, 35, 10)
    tables = {
        "pairs.csv": pair_table(*pairs),
        "near-pairs.csv": pair_table((20, 5, 40, 12), (55, 40, 75, 55), (20, 40, 38, 58)),
        "island-pairs.csv": pair_table(*pairs[:2], (4, 5, 8, 63)),
        "rules.csv": "name,source,where,values,penalty,weight,buffer,mode\n"
                     "Rivers,rivers.shp,,,forbidden,,20,\n"
                     "Parks,parks.gpkg,,,@class,1.5,,\n"
                     "Forest,cover.tif,,40 to 50,3,,,\n"
                     "Marsh,cover.tif,,<=10,2,,45,\n"
                     "Sites,points.gpkg,class = 2,,10,,0.1km,\n"
                     "Bridges,roads.gpkg,class = 1,,2,,45,set\n"
                     "Access,roads.gpkg,class = 2,,0.5,,100,multiply\n",
        "open-rules.csv": "Source;Penalty;Note\nother.tif;@value;\nparks.gpkg;25,5;a comma\n",
        "bad-rules.csv": "source,penalty\nroads.gpkg,@missing\n",
        "places.csv": "x,y\n" + "".join("{},{}\n".format(*at(4, row)) for row in (5, 20)),
        "priced-rules.csv": "name,source,where,values,penalty,buffer,crossing_cost,min_angle,"
                            "label,uncertainty\n"
                            "Rivers,rivers.shp,,,2,40,400,60,name,\n"
                            "Roads,roads.gpkg,,,,,@class,,name,20%\n"
                            "Parks,parks.gpkg,,,4,,250,,,0\n"
                            "Forest,cover.tif,,40 to 50,3,,,,,\n"
                            "Marsh,cover.tif,,<=20,1,,,,,300%\n",
        "approach-rules.csv": "source,crossing_cost,min_angle,approach\n"
                              "roads.gpkg,90,80,0.1km\n",
        "speed-rules.csv": "source,penalty\nother.tif,1/@value\nparks.gpkg,1/@class\n",
        "grades.csv": "grade,factor,add\n"
                      "-30,1.5,1\n-4,0.8,0\n0,1,0\n6,1.2,0.5\n6,1.6,1\n14,3,4\n",
        "downhill.csv": "grade,factor\n-100,1\n0,1\n",
        "bad-grades.csv": "grade,factor\n5,1\n-5,1\n",
        "junk.txt": "neither a raster nor a layer\n"}
    for name, text in tables.items():
        (folder / name).write_text(text)


def write_inputs(folder: Path) -> None:
    folder.mkdir()
    write_rasters(folder)
    write_alignment_rasters(folder)
    write_layers(folder)
    write_crossing_lines(folder)
    write_places(folder)
    write_tables(folder)
