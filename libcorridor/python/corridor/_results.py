"""What a call gives."""
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._features import Feature, Layer
from ._rasters import Raster
from ._running import Made, Progress, run

Path = str | os.PathLike[str]
KeyValues = Mapping[str, object] | Sequence[str] | str


def key_values(options: KeyValues) -> list[str]:
    """GDAL's options, as KEY=VALUE."""
    if isinstance(options, Mapping):
        return [f"{key}={value}" for key, value in options.items()]
    return [options] if isinstance(options, str) else list(options)


class Result:
    """What the tool would have written.

    Each name in `layer_names` and `raster_names` is an attribute: `result.routes` and
    `result.bends` are layers, and `result.accumulated` is a masked array. `notes` has what the tool
    would have printed, and `failures` says why any pair, place or line was left out. A result can
    be given to another call in place of its file.
    """

    def __init__(self, found: _core.Result, command: str, mailbox: _core.Mailbox, notes: list[str],
                 inputs: list[_core.Source]) -> None:
        self._inputs = inputs  # its map, and whatever is not worked out yet, will read them
        self._found = found
        self._command = command
        self._mailbox = mailbox
        self._layers: dict[str, Layer] = {}
        self._rasters: dict[str, Raster] = {}
        self._source: _core.Source | None = None
        self.notes = notes
        self.layer_names = found.layer_names()
        self.raster_names = found.raster_names()
        self.failures = found.failures()

    def _run(self, work: Callable[[_core.Mailbox], Made], progress: Progress | None = None) -> Made:
        own = _core.Mailbox()
        return run(lambda: work(own), [own, self._mailbox], self.notes, progress)

    def layer(self, name: str) -> Layer:
        """A layer of the tool's file, or one of its tables."""
        if name not in self._layers:
            fields, rows, crs = self._run(lambda mailbox: self._found.layer(name, mailbox))
            features = [Feature(dict(zip(fields, row)), shape, crs or None) for row, shape in rows]
            self._layers[name] = Layer(fields, features, crs or None)
        return self._layers[name]

    def raster(self, name: str = "", progress: Progress | None = None) -> Raster:
        """A raster, by default the first. Its array is masked, and read-only: copy it to edit."""
        key = name or next(iter(self.raster_names), "")
        if key not in self._rasters:
            cells, transform, crs, nodata, metadata = self._run(
                lambda mailbox: self._found.raster(key, mailbox), progress)
            missing = np.isnan(cells) if nodata is None else cells == nodata
            self._rasters[key] = Raster(np.ma.MaskedArray(cells, missing), transform, crs, nodata,
                                        metadata=metadata)
        return self._rasters[key]

    @property
    def routes(self) -> Layer:
        """Each has the fields of the tool's file, such as `cost` and `length_m`."""
        return self.layer("routes")

    @property
    def array(self) -> NDArray[Any]:
        """The cells of the first raster."""
        return self.raster().array

    @property
    def transform(self) -> tuple[float, ...]:
        """Where its rasters lie, as GDAL's six numbers."""
        return self.raster().transform

    @property
    def crs(self) -> str | None:
        """As WKT."""
        is_raster = self.raster_names and "routes" not in self.layer_names
        return self.raster().crs if is_raster else self.layer(self.layer_names[0]).crs

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        if not self.layer_names:
            raise AttributeError("this result has only rasters.")
        return self.layer(self.layer_names[0]).__geo_interface__

    def __getattr__(self, name: str) -> Any:
        rasters, layers = (vars(self).get(kind, []) for kind in ("raster_names", "layer_names"))
        if name not in rasters + layers:
            raise AttributeError(
                f"the result has no {name}. It has: {', '.join(rasters + layers)}.")
        return self.raster(name).array if name in rasters else self.layer(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.raster_names, *self.layer_names]

    def __repr__(self) -> str:
        names = ", ".join(dict.fromkeys(self.raster_names + self.layer_names))
        return "\n".join([f"<corridor.Result with {names}>", *self.notes])

    def write(self, path: Path, part: str = "", *, of: str = "", format: str = "",
              co: KeyValues = (), lco: KeyValues = (), overwrite: bool = False,
              update: bool = False) -> None:
        """Writes what the tool's -o would, in the format of the extension or of the driver `of`.

        `part` picks another of the tool's files, by its keyword: "bends", "trace" and so on.
        Of `stats`, it may be a table, and `format` is as in that call.
        """
        self._run(
            lambda mailbox: self._found.write(os.fsencode(path), part, of or format, key_values(
                co), key_values(lco), overwrite, update, self._command, mailbox))

    def map_png(self, title: str = "") -> bytes:
        """Its map, as corridor-stats draws one."""
        return self._run(lambda mailbox: self._found.map_png(title, mailbox))

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.map_png(), {"width": 900}

    def _as_source(self) -> _core.Source:
        if self._source is None:
            if self.raster_names and "routes" not in self.layer_names:
                self.raster()  # here it can be stopped, and its warnings are heard
            self._source = self._run(lambda _: _core.Source.of_result(self._found))
        return self._source
