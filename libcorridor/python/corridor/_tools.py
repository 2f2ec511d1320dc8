"""A function for each tool, made from the tool's own declarations. write_stubs.py types them."""
import difflib
import inspect
import os
import sys
import textwrap
from collections.abc import Callable
from inspect import Parameter
from typing import Any

from . import _core
from ._inputs import Inputs, is_list, is_path
from ._options import Option, arguments_for, declarations_of
from ._rasters import is_dataset
from ._results import Result
from ._running import run

# What may be given without its keyword. The first few are the tool's operands.
POSITIONAL = {
    "anneal": ("cost", "start", "end"),
    "bfs": ("cost", "start", "end"),
    "buffer": ("routes", ),
    "costraster": (),
    "dijkstra": ("cost", "start", "end"),
    "network": ("cost", "places"),
    "profile": ("routes", "dem", "facility"),
    "stats": ("cost", "routes"),
}
OTHER_SPELLINGS = {"from_": "start", "from": "start", "to": "end", "neighbors": "neighbours"}

# Where Python differs from the shell.
OWN_HELP = {
    "cost": "The cost raster.",
    "routes": "Routes: a result, a layer or a file. For stats, also a list of those.",
    "start": "The start: (x, y), or the cheapest of some points, lines, polygons or cells.",
    "output": "A file to write the result to as well.",
    "merge": "A list of shard files to join, in place of doing the work.",
    "progress": "A function that is told the stage and the share of it that is done. It can raise "
    "an exception to stop the work. True prints them.",
    "quiet": "Keep no notes in the result.",
}


def _documentation(tool: str, summary: str, signature: inspect.Signature,
                   options: dict[str, Option]) -> str:
    lines = [textwrap.fill(summary.split(". The figures")[0].rstrip(".") + ".", 88), "",
             f"Gives a Result. `man corridor-{tool}` defines each keyword, as an option.", ""]
    for keyword in signature.parameters:
        option = options.get(keyword)
        is_own = not option or (keyword in OWN_HELP and keyword not in ("cost", "routes"))
        text = OWN_HELP[keyword] if is_own or not option else option.help
        if option and option.choices:
            text += f" One of {', '.join(option.choices)}."
        if option and option.is_in_result:
            text += " A path to write it to, or True to have it in the result."
        lines += [keyword, textwrap.indent(textwrap.fill(text, 84), "    ")]
    return "\n".join(lines)


def _values(tool: str, signature: inspect.Signature, positional: tuple[Any, ...],
            keywords: dict[str, Any]) -> dict[str, Any]:
    """What was given, by keyword."""
    names = POSITIONAL[tool]
    if tool == "stats" and len(positional) > len(names):
        positional = positional[0], list(positional[1:])
    if len(positional) > len(names):
        raise TypeError(f"{tool}() takes only {', '.join(names) or 'nothing'} without a keyword.")
    values = dict(zip(names, positional))
    for written, value in keywords.items():
        keyword = OTHER_SPELLINGS.get(written, written)
        if keyword not in signature.parameters:
            likely = difflib.get_close_matches(keyword, signature.parameters, 1)
            raise TypeError(f"{tool}() has no keyword {written}."
                            + "".join(f" Did you mean {one}?" for one in likely))
        if keyword in values:
            raise TypeError(f"{tool}() is given {keyword} twice.")
        values[keyword] = value
    for keyword, parameter in signature.parameters.items():
        if parameter.default is Parameter.empty and values.get(keyword) is None:
            raise TypeError(f"{tool}() needs {keyword}.")
    return {keyword: value for keyword, value in values.items() if value is not None}


def _operands(tool: str, values: dict[str, Any], options: dict[str, Option],
              inputs: Inputs) -> list[str]:
    """Takes them out of `values`."""
    paths = []
    for name in POSITIONAL[tool]:
        if name in values and name not in options:
            value = values.pop(name)
            is_many = tool == "stats" and name == "routes" and is_list(value) and any(
                is_path(one) or isinstance(one, Result) for one in value)
            paths += ([inputs.path(one, f"{name} {number}") for number, one in enumerate(value, 1)]
                      if is_many else [inputs.path(value, name)])
    if shards := values.get("merge"):
        if not is_list(shards):
            raise TypeError("merge is a list of the shards' files.")
        paths += [os.fsdecode(shard) for shard in shards]
        values["merge"] = True
    return paths


def _print_progress(stage: str, share: float) -> None:
    print(f"\r{stage}: {share:.0%}".ljust(60), end="\n" if share == 1 else "", file=sys.stderr)


def _call(tool: str, values: dict[str, Any], options: dict[str, Option]) -> Result:
    inputs = Inputs()
    progress = values.pop("progress", None)
    progress = _print_progress if progress is True else progress
    if is_dataset(values.get("cost")):  # only one of its bands is read
        values["cost"] = inputs.path(values["cost"], "cost", values.pop("band", None))
    operands = _operands(tool, values, options, inputs)
    given = {
        options[key].name: arguments_for(options[key], one, inputs)
        for key, one in values.items()
    }
    words = [word for own in given.values() for word in own]
    words += ["--", *operands] if any(path.startswith("-") for path in operands) else operands
    unset = [name for name, own in given.items() if not own]  # as by False, or an empty list
    mailbox = _core.Mailbox()
    notes: list[str] = []
    found, command = run(lambda: _core.run(tool, list(map(os.fsencode, words)), unset, mailbox),
                         [mailbox], notes, progress)
    result = Result(found, command, mailbox, notes, inputs.sources)
    # These are worked out when first asked for, by when their inputs might have changed.
    if tool in ("costraster", "buffer") and "output" not in values:
        for name in result.raster_names:
            result.raster(name, progress)
        for name in [] if "within" in values or "within_cost" in values else result.layer_names:
            result.layer(name)
    return result


def _function(tool: str) -> Callable[..., Result]:
    summary, declared = declarations_of(tool)
    options = {option.keyword: option for option in declared}
    first = [
        Parameter(name, Parameter.POSITIONAL_OR_KEYWORD,
                  default=None if name in options or tool == "buffer" else Parameter.empty)
        for name in POSITIONAL[tool]
    ]
    signature = inspect.Signature(first + [
        Parameter(keyword, Parameter.KEYWORD_ONLY, default=None)
        for keyword in options if keyword not in POSITIONAL[tool]
    ])

    def function(*positional: Any, **keywords: Any) -> Result:
        return _call(tool, _values(tool, signature, positional, keywords), options)

    function.__name__ = function.__qualname__ = tool
    function.__module__ = "corridor"
    function.__doc__ = _documentation(tool, summary, signature, options)
    setattr(function, "__signature__", signature)
    return function


anneal = _function("anneal")
bfs = _function("bfs")
buffer = _function("buffer")
costraster = _function("costraster")
dijkstra = _function("dijkstra")
network = _function("network")
profile = _function("profile")
stats = _function("stats")
