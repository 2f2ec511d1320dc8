"""Python's values as the words of a tool's arguments. Data in memory gets a path of its own."""
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._core import Source
from ._rasters import Raster, crs_text, dataset_source, is_dataset, raster_source
from ._results import Result

GEOJSON_TYPES = {
    "Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon",
    "GeometryCollection", "Feature", "FeatureCollection"
}


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def is_list(value: object) -> bool:
    return isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.ndim > 0)


def is_point(value: Any) -> bool:
    return is_list(value) and len(value) == 2 and all(map(is_number, value))


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def geojson_of(value: Any) -> Mapping[str, Any] | None:
    if isinstance(value, Mapping) and str(value.get("type")) in GEOJSON_TYPES:
        return value
    return getattr(value, "__geo_interface__", None)


def is_row(value: object) -> bool:
    return isinstance(value, Mapping) and not geojson_of(value)


def number_text(number: Any) -> str:
    """With all its digits."""
    return str(int(number)) if isinstance(number, numbers.Integral) else repr(float(number))


def plain(value: Any) -> None | bool | int | float | str:
    """A field's value. What pandas has for a missing one is None."""
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or type(value).__name__ in ("NAType", "NaTType") or (
            isinstance(value, float) and np.isnan(value)):
        return None
    if isinstance(value, (bool, int, float)):
        return value
    return os.fsdecode(value) if is_path(value) else str(value)


def _with_index(value: Any) -> Any:
    """A named index of pandas is a column, as it is when the frame is written."""
    names = getattr(getattr(value, "index", None), "names", [])
    is_apart = any(names) and not any(name in getattr(value, "columns", ()) for name in names)
    return value.reset_index() if is_apart else value


def _features_in(shape: Mapping[str, Any]) -> Iterable[Mapping[str, Any]]:
    if shape["type"] == "FeatureCollection":
        return [geojson_of(feature) or {} for feature in shape["features"]]
    return [shape if shape["type"] == "Feature" else {"geometry": shape}]


def _crs_of(value: Any, shape: Mapping[str, Any]) -> str:
    named = (shape.get("crs") or {}).get("properties", {}).get("name")  # as GDAL's GeoJSON has it
    return crs_text(getattr(value, "crs", None) or named)


class Inputs:
    """The data in memory of one call, which lives as long as `sources` does."""

    def __init__(self) -> None:
        self.sources: list[Source] = []
        self._paths: dict[int, tuple[object, str]] = {}

    def place(self, value: Any, name: str) -> str:
        """X,Y for a bare point, or else a path."""
        shape = None if isinstance(value, Result) else geojson_of(value)
        if shape and shape["type"] == "Point" and not _crs_of(value, shape):
            value = shape["coordinates"][:2]
        return ",".join(map(number_text, value)) if is_point(value) else self.path(value, name)

    def path(self, value: Any, name: str, band: int | None = None) -> str:
        """Messages call it <name>. One object has one path, as one file has."""
        if is_path(value):
            return os.fsdecode(value)
        if id(value) not in self._paths:
            self.sources.append(self._source(value, name, band))
            self._paths[id(value)] = value, self.sources[-1].path(name)
        return self._paths[id(value)][1]

    def _source(self, value: Any, name: str, band: int | None) -> Source:
        if isinstance(value, Result):
            return value._as_source()
        if isinstance(value, Raster):
            return raster_source(value, name)
        if is_dataset(value):
            return dataset_source(value, name, band)
        if geojson_of(value):
            return self._layer([_with_index(value)], name)
        if hasattr(value, "to_dict") and hasattr(value, "columns"):
            frame = _with_index(value)
            return self._table(frame.to_dict("records"), name, frame.columns)
        if name == "facility" and hasattr(value, "to_dict"):
            value = value.to_dict()
        if isinstance(value, Mapping):
            return self._table(self._rows_of(value, name), name)
        if is_list(value) and len(value) > 0 and name not in ("cost", "dem"):
            if all(map(is_row, value)):
                return self._table(value, name)
            if all(is_point(item) or geojson_of(item) for item in value):
                return self._layer(value, name)
        remedy = ("An array needs its place on the map: corridor.Raster(array, transform, crs)."
                  if isinstance(value, np.ndarray) else
                  "Give a path, a raster, something with __geo_interface__, or rows of a table.")
        raise TypeError(f"{name} cannot be this {type(value).__name__}. {remedy}")

    def _layer(self, items: Iterable[Any], name: str) -> Source:
        features: list[Mapping[str, Any]] = []
        systems = set()
        fields: dict[str, None] = {}
        for item in items:
            shape = geojson_of(item) or {"type": "Point", "coordinates": list(map(float, item))}
            features += _features_in(shape)
            systems.add(_crs_of(item, shape))
            if hasattr(item, "columns"):  # which an empty frame has too
                fields |= dict.fromkeys(item.columns.drop(item.geometry.name))
        if len(systems) > 1:
            raise TypeError(f"the items of {name} differ in their CRS. Convert them to one.")
        properties = [dict(feature.get("properties") or {}) for feature in features]
        fields |= {field: None for own in properties for field in own}
        rows = [([plain(own.get(field)) for field in fields], geojson_of(feature.get("geometry")))
                for feature, own in zip(features, properties)]
        return Source.of_layer({
            "fields": list(map(str, fields)),
            "features": rows,
            "crs": systems.pop(),
            "name": name
        })

    @staticmethod
    def _rows_of(table: Mapping[str, Any], name: str) -> list[Mapping[str, Any]]:
        """A dictionary is a facility's figures, or columns, or else one row."""
        if name == "facility" and "value" not in table:
            figures = sorted(table.items(), key=lambda figure: figure[0] != "kind")
            return [{"name": key, "value": value} for key, value in figures]
        if not table or not all(map(is_list, table.values())):
            return [table]
        if len(set(map(len, table.values()))) > 1:
            raise TypeError(f"the columns of {name} differ in length.")
        return [dict(zip(table, row)) for row in zip(*table.values())]

    def _table(self, rows: Iterable[Mapping[str, Any]], name: str,
               columns: Iterable[str] = ()) -> Source:
        fields = list({**dict.fromkeys(columns), **{field: None for row in rows for field in row}})
        cells = [([self._cell(row, field, number) for field in fields], None)
                 for number, row in enumerate(rows, 1)]
        return Source.of_layer({
            "fields": list(map(str, fields)),
            "features": cells,
            "crs": "",
            "name": name
        })

    def _cell(self, row: Mapping[str, Any], field: str, number: int) -> object:
        """Where a table would name a file, a row may hold the data itself."""
        value: Any = row.get(field)
        names_file = field == "source" or (field == "value" and row.get("name") == "towers")
        if names_file and not is_path(value) and not isinstance(value, (float, type(None))):
            return self.path(value, str(row.get("name") or f"source {number}"))
        is_many = isinstance(value, (set, range)) or is_list(value)
        return ", ".join(map(str, value)) if is_many else plain(value)
