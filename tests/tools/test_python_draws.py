"""The module gives each tool's values, on files and in memory, on the combination test's draws."""
import csv
import json
import os
import subprocess
import warnings
from collections import Counter
from pathlib import Path

import geopandas
import numpy as np
import pytest
from interface import TOOLS
from module import as_in_a_file, corridor, layers_in, raster_from
from support import BUILD, command, read_raster

FIRST_SEED = os.environ.get("CORRIDOR_FIRST_DRAW", "0")
DRAWS = int(os.environ.get("CORRIDOR_DRAWS", "36"))
ERRORS = {1: corridor.DataError, 2: (corridor.UsageError, TypeError), 3: corridor.NoRouteError}
KEYWORDS = {"from": "start", "to": "end"}


def as_call(words):
    """The operands, the keywords and the output of a command line."""
    operands, keywords = [], {}
    words = list(words)
    while words:
        word = words.pop(0)
        if not word.startswith("-"):
            operands.append(word)
            continue
        name, has_value, value = word.lstrip("-").partition("=")
        if name in ("o", "settings", "revise", "places", "cost") and not has_value:
            value = words.pop(0)
        keyword = KEYWORDS.get(name, name.replace("-", "_"))
        keywords[keyword] = ([*keywords.get(keyword, []), value]
                             if name in ("via", "pin") else value or True)
    del keywords["overwrite"]
    return operands, keywords, keywords.pop("o")


def number_or_text(text):
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def in_memory(value, results):
    """What a notebook would hold in place of a word of the command line."""
    if not isinstance(value, str):
        return [in_memory(one, results) for one in value] if isinstance(value, list) else value
    if value in results or value.endswith(".tif"):
        return results.get(value) or raster_from(value)
    if value.endswith(".gpkg"):
        return geopandas.read_file(value)
    if value.endswith(".csv"):
        with open(value, newline="") as file:
            rows = [{name: number_or_text(text) for name, text in row.items()}
                    for row in csv.DictReader(file)]
        if not value.endswith("facility.csv"):
            return rows
        figures = {row["name"]: row["value"] for row in rows}
        if "towers" in figures:
            figures["towers"] = in_memory(str(Path(value).with_name("towers.csv")), results)
        return figures
    numbers = tuple(map(number_or_text, value.split(",")))
    if any(isinstance(number, str) for number in numbers):
        return value
    return numbers if len(numbers) > 1 else numbers[0]


def assert_same(result, output):
    if output.endswith(".tif"):
        np.testing.assert_array_equal(
            result.array.astype(float).filled(np.inf), read_raster(output))
    elif output.endswith(".json"):
        tables = json.loads(Path(output).read_text())
        del tables["version"], tables["format_version"]
        assert tables["routes"]
        for name, rows in tables.items():
            # The name of the file is the one value that may differ.
            assert [{**row, "file": 0} for row in result.layer(name)] \
                == [{**row, "file": 0} for row in rows], name
    else:
        stored = layers_in(output)
        assert stored and {name: as_in_a_file(result.layer(name)) for name in stored} == stored


def compare(tool, words, results):
    """Returns whether the tool wrote its output."""
    operands, keywords, output = as_call(words)
    Path(output).unlink(missing_ok=True)
    ran = subprocess.run(command(tool, *words), capture_output=True, text=True, check=False)
    has_values = Path(output).exists() and (ran.returncode == 0 or layers_in(output)["routes"])
    for convert in (lambda value: value, lambda value: in_memory(value, results)):
        call = list(map(convert, operands)), {key: convert(one) for key, one in keywords.items()}
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("always", corridor.CorridorWarning)
            if not has_values:
                with pytest.raises(ERRORS[ran.returncode]) as raised:
                    getattr(corridor, tool)(*call[0], **call[1])
                assert "--" not in str(raised.value)
                continue
            result = getattr(corridor, tool)(*call[0], **call[1])
        texts = [str(one.message) for one in heard if one.category is corridor.CorridorWarning]
        printed = [line for line in ran.stderr.splitlines() if ": warning: " in line]
        # Only a file is expected to have a CRS.
        assert len([text for text in texts if "has no CRS" not in text]) \
            == len([line for line in printed if "has no CRS" not in line]), (texts, printed)
        assert "--" not in "".join(texts + result.notes) and "vsimem" not in "".join(texts)
        assert bool(result.failures) == (ran.returncode == 3)
        assert_same(result, output)
    if has_values:
        results[output] = result
    return bool(has_values)


def further_commands(folder, words):
    """For the tools that the combination test does not run."""
    cost, dem, routes = (str(folder / name) for name in ("cost.tif", "dem.tif", "routes.gpkg"))
    kept = [word for word in words if word.partition("=")[0] in (
        "--corridor", "--corners", "--step-cost", "--crossing-lines", "--footprint", "--obstacles")]
    heights = [f"--dem={dem}"] if Path(dem).exists() else []
    yield "stats", [cost, routes, *kept, *heights], "figures.json"
    yield "buffer", [routes, "--width=25"], "strip.gpkg"
    (folder / "rules.csv").write_text(f"name,source,penalty,buffer\nway,{routes},2.5,15\n")
    yield "costraster", [f"--like={cost}", f"--rules={folder}/rules.csv", *heights], "again.tif"


def test_each_tool_and_its_function_agree(tmp_path):
    subprocess.run([BUILD / "tests" / "write_draws", tmp_path / "draws", FIRST_SEED, str(DRAWS),
                    str(DRAWS // 12)], check=True)
    compared = Counter()
    for folder in sorted((tmp_path / "draws").iterdir()):
        results = {}
        lines = [line.split("\t") for line in (folder / "commands.tsv").read_text().splitlines()]
        commands = [(tool.removeprefix("corridor-"), words) for tool, *words in lines]
        for number, (tool, words) in enumerate(commands):
            print(tool, *words)
            is_done = compare(tool, words, results)
            compared[tool if is_done else "refused"] += 1
            if is_done and number == 0 and compared[tool] % 3 == 1:
                commands += [(other, [*own, "--overwrite", "-o", str(folder / output)])
                             for other, own, output in further_commands(folder, words)]
    print(compared)
    assert set(compared) == {*TOOLS, "refused"}
