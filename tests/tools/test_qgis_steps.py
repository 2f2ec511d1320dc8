"""The QGIS provider offers what the tools do. scripts/check_qgis.sh runs it in QGIS."""
import runpy

import pytest
from interface import TOOLS, options_of
from support import ROOT

STEPS = runpy.run_path(ROOT / "tools" / "qgis" / "corridor_processing" / "steps.py")["STEPS"]

# QGIS sees to these itself, or they make sense only in a shell.
LEFT_OUT = {"of", "co", "lco", "overwrite", "update", "config", "quiet", "progress", "help",
            "version", "completion", "format", "points-crs", "shard", "merge"}


@pytest.mark.parametrize("tool", TOOLS)
def test_every_option_is_a_parameter(tool):
    (step,) = [step for step in STEPS if step.tool == tool]
    offered = {parameter.option: parameter.choices if parameter.kind.name == "CHOICE" else ()
               for parameter in step.parameters if parameter.option}
    assert offered == {spellings[0][2:]: choices for spellings, choices in options_of(tool).items()
                       if spellings[0][2:] not in LEFT_OUT}
    assert len({parameter.name for parameter in step.parameters}) == len(step.parameters)
