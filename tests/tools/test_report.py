"""The page, in a real browser, and the PNG map."""
import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from scipy import ndimage
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from shapely.geometry import LineString
from stats_support import through, wandering
from support import NORTH, WEST, centre, run, write_layer, write_raster

MARKUP = """</script><img src=x onerror="document.title='run'"> & <b>bold</b>"""
ROUTES = [through((2, 20), (57, 20)), through((2, 20), (15, 5), (45, 5), (57, 20)),
          through((2, 20), (15, 35), (45, 35), (57, 20))]


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update",
                 "window-size=1300,1000", *(["no-sandbox"] if os.geteuid() == 0 else [])):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def open_page(browser):
    browser.get_log("performance")
    browser.get(Path("report.html").resolve().as_uri())


def assert_quiet_and_offline(browser):
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = [event["params"]["request"]["url"] for event in events
            if event["method"] == "Network.requestWillBeSent"]
    assert [url for url in urls if not url.startswith("data:")] == [browser.current_url]


@pytest.fixture
def page(browser):
    write_raster("dem.tif", np.add.outer(np.arange(40), np.arange(60)))
    write_layer("road.gpkg", [through((30, 10), (30, 39)), through((40, 30), (40, 39))])
    Path("rules.csv").write_text('name,source,penalty\n"{}",road.gpkg,5\n'.format(
        MARKUP.replace('"', '""')))
    Path("trace.csv").write_text("run,step,temperature,cost,best_cost,accepted\n"
                                 "1,0,9,50,50,1\n1,1,8,60,50,1\n1,2,7,40,40,1\n2,0,9,55,,1\n")
    run("costraster", "--dem", "dem.tif", "--rules", "rules.csv", "-o", "cost.tif")
    write_layer("<i>.gpkg", [(line, {"name": MARKUP, "method": MARKUP, "other_cost": 9.0 - number})
                             for number, line in enumerate(ROUTES)])
    run("stats", "cost.tif", "<i>.gpkg", "--rules", "rules.csv", "--dem", "dem.tif", "--trace",
        "trace.csv", "--title", MARKUP, "--html", "report.html")
    open_page(browser)
    return browser


def test_a_route_can_be_picked_and_hidden(page):
    def widths():
        return {path.get_attribute("stroke"): path.get_attribute("stroke-width")
                for path in find(page, "#map path.route")}

    assert widths() == {"#0072b2": "3", "#d55e00": "3", "#009e73": "3"}
    assert len(find(page, "#schedule tbody tr")) == 1
    find(page, "#map .badge")[2].click()
    assert widths()["#009e73"] == "5"
    assert [row.text[0] for row in find(page, "#comparison tr.picked")] == ["3"]
    assert len(find(page, "#schedule tbody tr")) == 2

    find(page, "#comparison tbody tr")[1].click()
    assert widths() == {"#0072b2": "3", "#d55e00": "5", "#009e73": "3"}
    find(page, ".routes input")[0].click()
    assert set(widths()) == {"#d55e00", "#009e73"}
    assert [line.is_displayed() for line in find(page, "#height-chart g")] == [True, True, False]
    assert_quiet_and_offline(page)


def test_markup_in_names_shows_as_text(page):
    assert page.title == MARKUP
    for selector in ("h1", "#crossed td", "#schedule td.text", ".key span:last-child",
                     "#comparison td.text"):
        assert find(page, selector)[0].text == MARKUP
    find(page, "#map .badge")[0].click()
    assert find(page, ".leaflet-tooltip")[0].get_attribute("textContent") == f"Route 1: {MARKUP}"
    assert "'<i>.gpkg'" in find(page, "#provenance")[0].text
    assert len(find(page, "img")) == 1
    assert_quiet_and_offline(page)


def test_charts_and_provenance(page):
    assert [len(find(page, selector)) for selector in (
        "#height-chart path", "#cost-chart path", "#tradeoff-chart circle",
        "#trace-chart path[d^=M]", ".bar", ".matrix td")] == [3, 3, 3, 3, 3, 9]
    assert [cell.text.split("\n")[1] for cell in find(page, ".matrix td:not(.self)")[:3]] \
        == ["150 m", "150 m", "0.06 km²"]
    assert "corridor-costraster --dem dem.tif --rules rules.csv" \
        in find(page, "#provenance")[0].text


def test_noise_and_many_long_routes_stay_under_five_megabytes(browser):
    random = np.random.default_rng(1)
    noise = ndimage.zoom(random.choice([1, 1000, np.nan], (600, 730)), 3, order=0)
    write_raster("cost.tif", noise)
    write_raster("dem.tif", random.uniform(0, 100, noise.shape))
    lines = []
    for pair in range(1100):
        start, end = random.uniform(0, 1799, (2, 2))
        cells = np.linspace(start, end, 150) + random.uniform(0, 3, (150, 2))
        lines.append((through(*cells if pair else wandering(random, start, end, 50, 1799)),
                      {"pair_id": str(pair // 2)}))
    write_layer("routes.gpkg", lines)
    run("stats", "cost.tif", "routes.gpkg", "--dem", "dem.tif", "--html", "report.html")
    assert Path("report.html").stat().st_size < 5_000_000
    open_page(browser)
    assert "first 1000 of 1100" in find(browser, "#comparison .lead")[0].text
    assert_quiet_and_offline(browser)


def draw(*options):
    """Each dot of the map as 0xRRGGBB."""
    run("stats", "cost.tif", "routes.gpkg", "--map", "map.png", "--overwrite", *options)
    red, green, blue = gdal.Open("map.png").ReadAsArray().astype(int)
    return (red << 16 | green << 8 | blue)[:, :1500]


def test_the_map_is_north_up_whichever_way_the_rows_run():
    costs = np.ones((40, 60))
    costs[8:14, 20:26] = np.nan
    write_layer("routes.gpkg", ROUTES)
    write_raster("cost.tif", costs)
    dots = draw()
    north, wall, middle, south = (np.nonzero(dots == colour)[0].mean()
                                  for colour in (0xD55E00, 0x8C929C, 0x0072B2, 0x009E73))
    assert north < wall < middle < south
    write_raster("cost.tif", costs[::-1], transform=(WEST, 10, 0, NORTH - 400, 0, 10))
    assert (draw() == dots).mean() > 0.999

    write_layer("corridor.gpkg", [LineString([centre(2, 20), centre(57, 20)]).buffer(180).wkt])
    assert not (dots == 0x5E4B8B).any() and (draw("--corridor", "corridor.gpkg") == 0x5E4B8B).any()


def test_a_file_on_standard_output_has_it_to_itself():
    write_raster("cost.tif", np.ones((40, 60)))
    write_layer("routes.gpkg", ROUTES)
    picture = run("stats", "cost.tif", "routes.gpkg", "--map", "-", "--title", "\udcff\ufffe",
                  text=False).stdout
    assert picture.startswith(b"\x89PNG") and picture.endswith(b"IEND\xaeB`\x82")
