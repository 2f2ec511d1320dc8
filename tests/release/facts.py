"""Takes what a case wrote apart into named facts, so that a new column is only a new fact."""
import csv
import hashlib
import json
import re
from pathlib import Path
from typing import Any, Iterator

from osgeo import gdal

Facts = Iterator[tuple[str, Any]]

# These are read with the file that they describe.
SIDE_CARS = (".aux.xml", ".dbf", ".shx", ".prj", ".cpg")
DATASETS = (".tif", ".asc", ".img", ".png", ".gpkg", ".shp", ".geojson", ".fgb", ".kml", ".gpx")
SIGNATURES = {b"SQLite": ".gpkg", b"II*\0": ".tif", b"\x89PNG": ".png", b"{": ".json",
              b"<!": ".html"}


class Order(tuple[str, ...]):
    """Names that must keep their order, though others may come between them."""


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def metadata_facts(where: str, holder: Any) -> Facts:
    for key, value in holder.GetMetadata().items():
        if key.startswith("CORRIDOR_"):
            yield f"{where} metadata {key}", "any" if key == "CORRIDOR_VERSION" else value


def crs_text(crs: Any) -> str:
    return str(crs.ExportToWkt()) if crs else ""


def raster_facts(dataset: Any) -> Facts:
    yield "grid", (dataset.RasterXSize, dataset.RasterYSize, dataset.GetGeoTransform())
    yield "crs", crs_text(dataset.GetSpatialRef())
    yield "storage", dataset.GetMetadata("IMAGE_STRUCTURE")
    yield "bands", dataset.RasterCount
    for number in range(1, dataset.RasterCount + 1):
        band = dataset.GetRasterBand(number)
        yield f"band {number} type", gdal.GetDataTypeName(band.DataType)
        yield f"band {number} nodata", repr(band.GetNoDataValue())
        yield f"band {number} cells", digest(band.ReadRaster())


def layer_facts(layer: Any) -> Facts:
    where = f"layer {layer.GetName()}"
    features = list(layer)
    shapes = [feature.GetGeometryRef() for feature in features]
    yield from metadata_facts(where, layer)
    yield f"{where} crs", crs_text(layer.GetSpatialRef())
    yield f"{where} geometry type", (layer.GetGeomType(), layer.GetGeometryColumn())
    yield f"{where} geometry", [shape and digest(shape.ExportToIsoWkb()) for shape in shapes]
    yield f"{where} order", Order(field.name for field in layer.schema)
    for field in layer.schema:
        yield f"{where} field {field.name} type", field.GetTypeName()
        if field.name != "update_time":  # of a QGIS style
            yield f"{where} field {field.name}", [feature[field.name] for feature in features]


def dataset_facts(path: Path) -> Facts:
    dataset = gdal.OpenEx(str(path))
    if dataset is None:
        yield "driver", "none can open it"
        return
    yield "driver", dataset.GetDriver().ShortName
    yield from metadata_facts("dataset", dataset)
    if dataset.RasterCount:
        yield from raster_facts(dataset)
    for index in range(dataset.GetLayerCount()):
        yield from layer_facts(dataset.GetLayer(index))


def column_facts(where: str, rows: list[list[str]]) -> Facts:
    yield f"{where} order", Order(rows[0])
    for index, name in enumerate(rows[0]):
        yield f"{where} column {name}", [row[index:index + 1] for row in rows[1:]]


def json_facts(where: str, value: Any) -> Facts:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from json_facts(f"{where}.{key}", "any" if key == "version" else item)
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        yield f"{where} length", len(value)
        for index, item in enumerate(value):
            yield from json_facts(f"{where}[{index}]", item)
    else:
        yield where, value


def text_facts(text: str) -> Facts:
    """Tables for people have a title, columns two spaces apart, and then notes."""
    rest = []
    for block in text.split("\n\n"):
        title, *lines = block.split("\n")
        rows = [re.split(" {2,}", line.strip()) for line in lines]
        if rows and len(rows[0]) > 1:
            yield from column_facts(f"table {title}", [row for row in rows if len(row) > 1])
            yield f"table {title} notes", [row for row in rows if len(row) == 1 and row[0]]
        else:
            rest.append(block)
    yield "text", rest


def page_facts(text: str) -> Facts:
    """A page's wording and looks may change, but not the data that it draws or its tables."""
    data = re.search(r'<script type="application/json" id="data">(.*?)</script>', text, re.DOTALL)
    yield from json_facts("data", json.loads(data[1]) if data else None)
    yield "title", re.findall("<title>(.*?)</title>", text)[:1]
    for name, section in re.findall(r'<section id="(.*?)"(.*?)</section>', text, re.DOTALL):
        cells = " ".join(re.findall(r"<td\b.*?>(.*?)</td>", section, re.DOTALL))
        if figures := re.findall(r"-?\d[\d.,]*", re.sub("<.*?>", " ", cells)):
            yield f"section {name} figures", figures


def kind_of(path: Path, data: bytes) -> str:
    if path.suffix:
        return path.suffix
    for signature, suffix in SIGNATURES.items():
        if data.startswith(signature):
            return suffix
    return ".csv" if re.match(rb"\w+(,\w+)+\r?\n", data) else ".txt"


def file_facts(path: Path) -> Facts:
    data = path.read_bytes()
    kind = kind_of(path, data)
    text = data.decode(errors="replace")
    if not data:
        yield "empty", True
    elif kind in DATASETS:
        yield from dataset_facts(path)
    elif kind == ".csv":
        yield from column_facts("csv", list(csv.reader(text.splitlines())))
    elif kind == ".json":
        yield from json_facts("json", json.loads(text))
    elif kind == ".html":
        yield from page_facts(text)
    elif kind == ".set":  # lines, to which others may be added
        yield from ((line.strip(), True) for line in text.splitlines())
    elif kind == ".txt":
        yield from text_facts(text)
    else:
        yield "bytes", digest(data)


def folder_facts(folder: Path) -> dict[str, Any]:
    """The links in the folder are the inputs. The file `stdout` is standard output."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    paths = sorted(path for path in folder.rglob("*") if not path.is_symlink())
    facts: dict[str, Any] = {"files": [str(path.relative_to(folder)) for path in paths]}
    for path in paths:
        if path.is_file() and not path.name.endswith(SIDE_CARS):
            name = path.relative_to(folder)
            try:
                facts.update((f"{name} {key}", value) for key, value in file_facts(path))
            except json.JSONDecodeError as error:
                facts[f"{name} json"] = str(error)
                facts["files"].append(f"{name} is damaged")
    gdal.PopErrorHandler()
    return facts
