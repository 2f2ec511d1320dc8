"""Arrays that lie on the map, and the datasets of GDAL and rasterio as such."""
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Source, UsageError

# The library reads these where they lie.
CELL_TYPES = [np.dtype(code) for code in ("f4", "f8", "u1", "i2", "u2", "i4", "u4", "i8", "u8")]


class Affine(Protocol):

    def to_gdal(self) -> Sequence[float]:
        ...


def crs_text(crs: object) -> str:
    """From a text, an EPSG code, or a CRS of pyproj, rasterio, GDAL or QGIS."""
    if crs is None or isinstance(crs, str):
        return crs or ""
    if isinstance(crs, numbers.Integral):
        return f"EPSG:{crs}"
    for method in ("to_wkt", "ExportToWkt", "toWkt"):
        if hasattr(crs, method):
            return str(getattr(crs, method)())
    raise TypeError(f"{crs!r} is not a CRS. Give a text such as 'EPSG:32614'.")


def _six_numbers(transform: Sequence[float] | Affine) -> tuple[float, ...]:
    six = tuple(map(float, transform.to_gdal() if hasattr(transform, "to_gdal") else transform))
    is_in_affine_order = len(six) == 6 and six[1] == six[3] == 0 and six[5] != 0
    if len(six) != 6 or is_in_affine_order:
        raise UsageError(f"{six} is not a transform. Give an affine, or GDAL's six numbers: "
                         "(left, cell width, 0, top, 0, -cell height).")
    return six


class Raster:
    """An array of rows, from the top down, that lies on the map.

    `transform` is an affine, or GDAL's six numbers: (left, cell width, 0, top, 0, -cell height).
    `crs` is a text such as "EPSG:32614", a CRS object, or None. A cell has no value if it is
    masked, NaN, infinite or `nodata`. The array is not copied, so a change to it counts in later
    calls. `metadata` is as a file's: that of a cost surface says how it was made.
    """

    def __init__(self,
                 array: ArrayLike,
                 transform: Sequence[float] | Affine,
                 crs: object,
                 nodata: float | None = None, *, metadata: Mapping[str, str] | None = None) -> None:
        cells = np.asanyarray(array)
        self.array: NDArray[Any] = cells[0] if cells.ndim == 3 and len(cells) == 1 else cells
        if self.array.ndim != 2 or self.array.dtype.kind not in "biuf":
            raise UsageError(f"a raster is rows and columns of real numbers, and this array has "
                             f"the shape {cells.shape} and the type {cells.dtype}.")
        self.transform = _six_numbers(transform)
        self.crs = crs_text(crs) or None
        self.nodata = nodata
        self.metadata = dict(metadata or {})

    def with_array(self, array: ArrayLike) -> "Raster":
        """Other cells on the same grid, with the same metadata."""
        if np.shape(array) != self.array.shape:
            raise UsageError(
                f"the raster has the shape {self.array.shape}, and not {np.shape(array)}.")
        return Raster(array, self.transform, self.crs, self.nodata, metadata=self.metadata)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype) if copy else np.asarray(self.array, dtype)

    def __repr__(self) -> str:
        return f"<corridor.Raster of {self.array.shape[1]} x {self.array.shape[0]} cells>"


def _readable(array: NDArray[Any]) -> NDArray[Any]:
    """The array itself if the library can read it, or else a copy that holds the same values."""
    cells = np.asarray(array)
    cells = cells.view(np.uint8) if cells.dtype == bool else cells
    if cells.dtype in CELL_TYPES and cells.flags.aligned and 0 not in cells.strides:
        return cells
    native = cells.dtype.newbyteorder("=")
    wider = np.float32 if native.itemsize <= 2 else np.float64
    return np.array(cells, native if native in CELL_TYPES else wider, order="C")


def raster_source(raster: Raster, name: str, **more: object) -> Source:
    """`more` are further members of plan::Raster."""
    mask = np.ma.getmask(raster.array)
    nodata = raster.nodata
    if nodata is not None and raster.array.dtype == np.float16:
        nodata = float(np.float16(nodata))
    return Source.of_raster({
        "cells": _readable(raster.array),
        "valid": np.ascontiguousarray(~mask) if mask.any() else None,
        "transform": raster.transform,
        "crs": crs_text(raster.crs),
        "nodata": nodata,
        "name": name,
        "scale": 1,
        "offset": 0,
        "unit": "",
        "metadata": raster.metadata,
        **more
    })


def is_dataset(value: object) -> bool:
    return hasattr(value, "GetRasterBand") or hasattr(value, "read_masks")


def _chosen_band(is_alpha: list[bool], band: int | None, name: str) -> int:
    count = len(is_alpha)
    if count == 0:
        raise UsageError(f"{name} is a dataset without a raster. For a map layer, give its path.")
    if band is not None and not 1 <= band <= count:
        raise UsageError(f"{name} has no band {band}.")
    if band is None and count > 1 + is_alpha[-1]:
        raise UsageError(f"{name} has {count} bands. Give band for a cost raster, or else read one "
                         "into a corridor.Raster.")
    return band or 1


def dataset_source(dataset: Any, name: str, band: int | None) -> Source:
    """Reads a band whole: the dataset may be another GDAL's, and hold what its file does not."""
    if hasattr(dataset, "read_masks"):
        index = _chosen_band([kind.name == "alpha" for kind in dataset.colorinterp], band, name)
        cells, valid = dataset.read(index), dataset.read_masks(index)
        place = dataset.transform, dataset.crs or None, dataset.nodatavals[index - 1]
        scale, offset, unit = (values[index - 1]
                               for values in (dataset.scales, dataset.offsets, dataset.units))
        metadata = dataset.tags()
    else:
        from osgeo import gdal
        bands = [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]
        own = bands[_chosen_band(
            [one.GetColorInterpretation() == gdal.GCI_AlphaBand for one in bands], band, name) - 1]
        cells, valid = own.ReadAsArray(), own.GetMaskBand().ReadAsArray()
        place = dataset.GetGeoTransform(), dataset.GetProjection(), own.GetNoDataValue()
        scale, offset, unit = own.GetScale(), own.GetOffset(), own.GetUnitType()
        metadata = dataset.GetMetadata()
    masked: Any = np.ma.MaskedArray(cells, valid == 0)
    return raster_source(Raster(masked, *place), name, scale=1 if scale is None else scale,
                         offset=offset or 0, unit=unit or "", metadata=metadata)
