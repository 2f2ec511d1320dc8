"""Plan-and-profile sheets, as Poppler reads them."""
import re
import subprocess
from pathlib import Path

import pipes
import pytest
import roads
import towers
from support import run

MILLIMETRES_A_POINT = 25.4 / 72


def read_pdf(*options):
    return subprocess.run(["pdftotext", *options, "sheets.pdf", "-"], capture_output=True,
                          text=True, check=True).stdout


def draw(facility, *options, status=0):
    """A line of 2.5 km, on ground that rises by 2% from 100 m."""
    roads.write_ground("dem.tif", lambda x, y: 100 + x / 50, 2500, 400)
    roads.write_line((0, 200), (2500, 200))
    return run("profile", "line.gpkg", "--dem=dem.tif", "--facility", facility, "-o", "out.gpkg",
               "--sheets=sheets.pdf", *options, status=status)


@pytest.mark.parametrize("options, scale, sheets", [((), 5000, 2),
                                                    (["--sheet-scale=1:2000"], 2000, 4)])
def test_a_ruler_finds_the_stated_scale(options, scale, sheets):
    draw(roads.write_facility(**roads.ROAD), *options)
    pages = read_pdf("-layout").split("\f")[:-1]
    assert [re.search(r"Sheet (\d) of (\d)", page).groups() for page in pages] == [
        (str(sheet + 1), str(sheets)) for sheet in range(sheets)]
    assert all(f"Scale 1:{scale}," in page for page in pages)
    boxes = read_pdf("-bbox", "-l", "1")
    size = re.search(r'<page width="(.*?)" height="(.*?)"', boxes).groups()
    assert [float(side) * MILLIMETRES_A_POINT for side in size] == pytest.approx([420, 297], abs=1)

    def places(word):
        return [[float(figure) * MILLIMETRES_A_POINT for figure in found] for found in re.findall(
            rf'xMin="(\S*)" yMin="(\S*)"[^>]*>{re.escape(word)}<', boxes)]

    in_plan_and_band = list(zip(places("0+100"), places("0+600"), strict=True))
    assert [far[0] - near[0] for near, far in in_plan_and_band] == pytest.approx(
        [500_000 / scale] * 2, abs=0.1)
    assert re.search(r"Ground +100.00 .* 112.00", pages[0])
    vertical = int(re.search(r"vertical 1:(\d+)", pages[0])[1])
    (low, *_), (high, *_) = ([y for x, y in places(word) if y > 130] for word in ("100", "110"))
    assert low - high == pytest.approx(10_000 / vertical, abs=0.1)


def test_towers_and_pumps_are_drawn():
    draw(towers.write_overhead())
    assert "Tower 1:" in read_pdf() and "Wire" in read_pdf()
    draw(pipes.write_pipeline(**pipes.WATER, **pipes.STATIONS), "--overwrite")
    assert "Pump" in read_pdf() and "Grade line" in read_pdf()


@pytest.mark.parametrize("scale", ["0", "-5", "large", "0.001"])
def test_a_scale_that_cannot_be_drawn_is_refused(scale):
    result = draw(roads.write_facility(**roads.ROAD), f"--sheet-scale={scale}", status=2)
    assert "--sheet-scale" in result.stderr and not Path("out.gpkg").exists()
