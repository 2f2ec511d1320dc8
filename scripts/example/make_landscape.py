#!/usr/bin/python3
"""Writes the example's synthetic landscape into the working folder. No place in it is real."""
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr, osr

from terrain import Cells, blurred, eroded, gentlest_path, noise

gdal.UseExceptions()
ogr.UseExceptions()
osr.UseExceptions()

SEED = 4
WEST, NORTH, CELL, COLUMNS, ROWS = 480000, 2150000, 30, 600, 400
COARSE = 3  # valleys and roads are laid out on cells this many times as wide
CRS = osr.SpatialReference()
CRS.ImportFromEPSG(32614)

# Places, in kilometres east and south of the top left corner.
START, END = (1.515, 8.115), (16.815, 4.515)
TOWNS = {"Westford": (3.9, 7.0, 0.5), "Millbrook": (7.4, 10.2, 0.6), "Highfield": (6.6, 2.6, 0.35),
         "Eastwick": (13.4, 7.3, 0.65), "Northcote": (13.3, 1.7, 0.35)}  # with a radius
ROADS: list[tuple[str, list[str | tuple[float, float]]]] = [
    ("highway", [(0, 5.2), "Westford", "Millbrook", "Eastwick", (17.99, 6.2)]),
    ("minor", ["Westford", "Highfield", "Northcote", "Eastwick"]),
    ("minor", ["Highfield", (5.5, 0)]), ("minor", ["Millbrook", (8.5, 11.99)])]
RESERVE = (9.0, 6.1, 0.85)
FARMLAND, GRASSLAND, FOREST, WETLAND, ROCK = 1, 2, 3, 4, 5

Feature = tuple[str, dict[str, str]]


def coordinates(places: Cells) -> str:
    return ", ".join(f"{WEST + x * 1000:.1f} {NORTH - y * 1000:.1f}" for x, y in places)


def coarse_cell(x: float, y: float) -> int:
    side = CELL * COARSE / 1000
    return int(y / side) * (COLUMNS // COARSE) + int(x / side)


def smooth_line(cells: list[int]) -> str:
    """A line through coarse cells, with its stair steps rounded off."""
    rows, columns = np.divmod(cells, COLUMNS // COARSE)
    places = (np.column_stack([columns, rows]) + 0.5) * CELL * COARSE / 1000
    for _ in range(3):
        places[1:-1] = (places[:-2] + 2 * places[1:-1] + places[2:]) / 4
    return f"LINESTRING ({coordinates(places)})"


def blob(random: np.random.Generator, x: float, y: float, radius: float, corners: int) -> str:
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    radii = radius * np.exp(sum(random.normal(0, 0.3 / wave) * np.cos(wave * angles + phase)
                                for wave, phase in enumerate(random.uniform(0, 7, 8), 2)))
    places = np.column_stack([x + radii * np.cos(angles), y + radii * np.sin(angles)])
    return f"POLYGON (({coordinates(np.vstack([places, places[:1]]))}))"


def write_raster(name: str, values: Cells, kind: int) -> None:
    raster = gdal.GetDriverByName("GTiff").Create(name, COLUMNS, ROWS, 1, kind,
                                                  ["COMPRESS=DEFLATE", "TILED=YES"])
    raster.SetGeoTransform((WEST, CELL, 0, NORTH, 0, -CELL))
    raster.SetSpatialRef(CRS)
    raster.GetRasterBand(1).WriteArray(values)
    raster.FlushCache()


def write_layer(name: str, features: list[Feature]) -> None:
    Path(f"{name}.gpkg").unlink(missing_ok=True)
    source = ogr.GetDriverByName("GPKG").CreateDataSource(f"{name}.gpkg")
    kind = ogr.CreateGeometryFromWkt(features[0][0]).GetGeometryType()
    layer = source.CreateLayer(name, CRS, kind)
    for field in features[0][1]:
        layer.CreateField(ogr.FieldDefn(field))
    layer.StartTransaction()
    for wkt, fields in features:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        for field, value in fields.items():
            feature[field] = value
        layer.CreateFeature(feature)
    layer.CommitTransaction()


def uplands(random: np.random.Generator) -> Cells:
    """Ground that rises to the north, with a massif under the reserve and a basin at each town."""
    shape = (ROWS // COARSE + 1, COLUMNS // COARSE)
    y, x = np.indices(shape) * CELL * COARSE / 1000

    def hill(east: float, south: float, radius: float) -> Cells:
        return np.asarray(np.exp(-((x - east) ** 2 + (y - south) ** 2) / radius ** 2))

    heights = 1250 - 36 * y + 75 * noise(random, shape, 1.7) + 330 * hill(*RESERVE[:2], 1.9)
    for east, south, _ in TOWNS.values():
        heights -= 90 * hill(east, south, 1.6)
    return np.asarray(heights)


def land_cover(random: np.random.Generator, heights: Cells) -> Cells:
    slope = blurred(np.degrees(np.arctan(np.hypot(*np.gradient(heights, CELL)))))
    patchiness = noise(random, heights.shape, 1.5)
    altitude = (heights - heights.mean()) / heights.std()
    return np.select([(slope < 1.5) & (patchiness > 0.7), slope > 27,
                      slope / 8 + altitude / 3 + patchiness / 2 > 1.5,
                      slope + 2 * altitude - patchiness < 3],
                     [WETLAND, ROCK, FOREST, FARMLAND], GRASSLAND)


def main() -> None:
    gdal.SetConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF")
    random = np.random.default_rng(SEED)

    coarse, drainage = eroded(uplands(random), rounds=7)
    heights = blurred(blurred(np.kron(coarse, np.ones((COARSE, COARSE)))))[:ROWS]
    heights += 1.5 * noise(random, heights.shape, 1.3)
    write_raster("landcover.tif", land_cover(random, heights), gdal.GDT_Byte)

    rivers = []
    for number, reach in enumerate(drainage.streams(least_area=220), 1):
        kind = "river" if drainage.area[reach[0]] > 1200 else "stream"
        rivers.append((smooth_line(reach), {"kind": kind, "name": f"{kind.title()} {number}"}))
    write_layer("rivers", rivers)
    roads = []
    for name, (kind, stops) in zip(("A1", "B21", "B22", "B30"), ROADS):
        cells = [coarse_cell(*(TOWNS[stop][:2] if isinstance(stop, str) else stop))
                 for stop in stops]
        roads += [(smooth_line(gentlest_path(coarse, start, end)), {"kind": kind, "name": name})
                  for start, end in zip(cells, cells[1:])]
    write_layer("roads", roads)
    write_layer("towns", [(blob(random, *town, 48), {"name": name})
                          for name, town in TOWNS.items()])
    write_layer("reserve", [(blob(random, *RESERVE, 11), {"name": "Summit reserve"})])
    for name, place in (("start", START), ("end", END)):
        write_layer(name, [(f"POINT ({coordinates(np.array([place]))})", {"name": name})])
    write_raster("dem.tif", heights.round(1), gdal.GDT_Float32)


if __name__ == "__main__":
    main()
