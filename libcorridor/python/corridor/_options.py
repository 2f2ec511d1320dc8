"""The tools' own declarations, and the arguments that a keyword's value stands for."""
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _core
from ._inputs import Inputs, is_list, is_number, is_path, is_point, is_row, number_text
from ._rasters import crs_text
from ._results import key_values

FOR_THE_SHELL = ("help", "version", "completion")


class Option(NamedTuple):
    name: str
    keyword: str
    metavar: str  # empty for a flag
    help: str
    choices: list[str]
    repeats: bool
    is_output: bool
    is_in_result: bool

    @property
    def is_place(self) -> bool:
        return self.metavar == "PLACE" or self.name == "pin"

    @property
    def is_input(self) -> bool:
        return (self.metavar in ("FILE", "RASTER", "TABLE") and not self.is_output
                and self.name != "settings")


def declarations_of(tool: str) -> tuple[str, list[Option]]:
    """The tool's summary, and its options."""
    summary, options = _core.declarations_of(tool)
    return summary, [Option(*option) for option in options if option[0] not in FOR_THE_SHELL]


def _figure(option: Option, value: Any) -> str:
    """Numbers in a list are joined as the tool takes them: 0,0,10,10 or 5:300,15:700 or 1/4."""
    if isinstance(value, Mapping):
        value = sorted(value.items())
    if is_list(value):
        parts = [":".join(_figure(option, one) for one in (part if is_list(part) else [part]))
                 for part in value]
        return ("/" if option.metavar == "I/N" else ",").join(parts)
    if is_number(value):
        return number_text(value)
    if not is_path(value):
        raise TypeError(f"{option.keyword} cannot be {value!r}. {option.help}")
    return os.fsdecode(value)


def _word(option: Option, value: Any, number: int, inputs: Inputs) -> str:
    if option.is_place:
        return inputs.place(value, option.keyword)
    if option.is_input:
        return inputs.path(value, option.keyword)
    if option.is_in_result and value is True:
        return _core.no_file
    if option.metavar == "FILE" and not is_path(value):
        raise TypeError(f"{option.keyword} is the path of a file, and not {value!r}.")
    if option.metavar == "CRS":
        return os.fsdecode(value) if is_path(value) else crs_text(value)
    if option.metavar == "SOURCE=PENALTY" and is_list(value):
        source, penalty = value
        path = inputs.path(source, f"layer {number}")
        return f"{path}={_figure(option, penalty)}"
    return _figure(option, value)


def _items(option: Option, value: Any) -> list[Any]:
    """One for each time that the option would be given."""
    if option.metavar == "KEY=VALUE":
        return key_values(value)
    if option.metavar == "SOURCE=PENALTY" and isinstance(value, Mapping):
        return list(value.items())
    if not option.repeats or not is_list(value):
        return [value]
    is_one = ((option.is_place and (is_point(value) or any(map(is_row, value))))
              or (option.metavar == "SOURCE=PENALTY" and isinstance(value, tuple)
                  and len(value) == 2 and (is_number(value[1]) or value[1] == "forbidden")))
    return [value] if is_one else list(value)


def arguments_for(option: Option, value: Any, inputs: Inputs) -> list[str]:
    if option.metavar:
        items = [] if value is False and option.is_output else _items(option, value)
        words = [_word(option, item, number, inputs) for number, item in enumerate(items, 1)]
        return [f"--{option.name}={word}" for word in words]
    if not isinstance(value, (bool, np.bool_)) and value not in (0, 1):
        raise TypeError(f"{option.keyword} is True or False, and not {value!r}.")
    return [f"--{option.name}"] if value else []
