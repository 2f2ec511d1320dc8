"""Writes the type stubs of the tools' functions, from their declarations.

usage: write_stubs.py FILE, from beside the built package
"""
import inspect
import sys
import textwrap
from pathlib import Path

import corridor
from corridor._options import Option, declarations_of
from corridor._tools import POSITIONAL

HEAD = '''\
"""Made from the tools' declarations."""
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Protocol

from numpy.typing import NDArray

from ._rasters import Raster
from ._results import KeyValues, Path, Result
from ._running import Progress

class _Shape(Protocol):
    @property
    def __geo_interface__(self) -> Any: ...

class _GdalDataset(Protocol):
    def GetRasterBand(self, number: int, /) -> Any: ...

class _RasterioDataset(Protocol):
    def read_masks(self, index: int, /) -> Any: ...

class _DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...

_Input = (Path | Result | Raster | _GdalDataset | _RasterioDataset | _Shape | _DataFrame
          | Mapping[str, Any] | Sequence[Any] | NDArray[Any])
_Place = tuple[float, float] | _Input
'''

BY_NAME = {
    "bend-cost": "float | str | Mapping[Any, Any] | Sequence[tuple[float, float]]",
    "merge": "Sequence[Path]",
    "nodata": "float | Sequence[float]",
    "progress": "bool | Progress",
    "settings": "Path",
}
BY_METAVAR = {
    "": "bool",
    "CRS": "object",
    "DRIVER": "str",
    "I/N": "tuple[int, int] | str",
    "KEY=VALUE": "KeyValues",
    "N": "int",
    "NAME": "str",
    "SIZE[,SIZE]": "float | str | Sequence[float | str]",
    "SOURCE=PENALTY": "str | Mapping[Any, Any] | Sequence[Any]",
    "TEXT": "str",
    "XMIN,YMIN,XMAX,YMAX": "Sequence[float] | str",
}


def type_of(option: Option | None) -> str:
    if option is None or option.is_place or option.is_input:
        return "_Place" if option and option.is_place else "_Input"
    if option.choices:
        words = [word if word.isdecimal() else repr(word) for word in option.choices]
        return f"Literal[{', '.join(words)}]"
    if option.is_output:
        return "Path | bool" if option.is_in_result else "Path"
    return BY_NAME.get(option.name, BY_METAVAR.get(option.metavar, "float | str"))


def stub_of(tool: str) -> str:
    function = getattr(corridor, tool)
    options = {option.keyword: option for option in declarations_of(tool)[1]}
    lines = [
        f"{name}: {type_of(options.get(name))}" + (" | None = None" if own.default is None else "")
        for name, own in inspect.signature(function).parameters.items()
    ]
    lines.insert(len(POSITIONAL[tool]), "*more_routes: _Input" if tool == "stats" else "*")
    parameters = "".join(f"    {line},\n" for line in lines)
    documentation = textwrap.indent(f'"""{function.__doc__}\n"""', "    ")
    return f"def {tool}(\n{parameters}) -> Result:\n{documentation}\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text("\n".join([HEAD, *map(stub_of, POSITIONAL)]))
