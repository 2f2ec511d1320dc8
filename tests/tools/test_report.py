"""The page, in a real browser, and the PNG map."""
import contextlib
from pathlib import Path

import numpy as np
import pytest
from costs import rectangle, write_rules
from osgeo import gdal
from pages import MARKUP, assert_quiet_and_offline, chromium, device, find, shown, visit
from scipy import ndimage
from shapely.geometry import LineString
from stats_support import through, wandering
from support import NORTH, WEST, at, centre, run, write_layer, write_raster

ROUTES = [through((2, 20), (57, 20)), through((2, 20), (15, 5), (45, 5), (57, 20)),
          through((2, 20), (15, 35), (45, 35), (57, 20))]


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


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
    visit(browser)
    return browser


def test_a_route_can_be_picked_and_hidden(page):
    def widths():
        return {path.get_attribute("stroke"): path.get_attribute("stroke-width")
                for path in find(page, "#map path.route")}

    assert widths() == {"#0072b2": "3", "#d55e00": "3", "#009e73": "3"}
    assert len(shown(page, "#schedule tbody tr")) == 1
    find(page, "#map .badge")[2].click()
    assert widths()["#009e73"] == "5"
    assert [row.text[0] for row in find(page, "#comparison tr.picked")] == ["3"]
    assert len(shown(page, "#schedule tbody tr")) == 2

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


@pytest.fixture(scope="module")
def client_report(tmp_path_factory):
    """Every part at once, for two files, under long names with markup in them."""
    with contextlib.chdir(tmp_path_factory.mktemp("client")):
        write_raster("dem.tif", np.add.outer(np.arange(40), np.arange(60)) / 3)
        write_raster("fine.tif", np.indices((200, 300))[1] % 5 * 3.0,
                     transform=(WEST, 2, 0, NORTH, 0, -2))
        write_layer("road.gpkg", [(through((30.2, 0), (30.2, 39)), {"name": MARKUP})])
        write_layer("wood.gpkg", [rectangle(10, 12, 20, 30)])
        write_rules([{"name": MARKUP, "source": "road.gpkg", "crossing_cost": 5e7, "min_angle": 30,
                      "label": "name"},
                     {"name": "Wood" * 30, "source": "wood.gpkg", "penalty": 9e4}])
        lines = "--crossing-lines", "lines.gpkg"
        run("costraster", "--dem", "dem.tif", "--rules", "rules.csv", "--scale", "open", "--base",
            123456, *lines, "-o", "cost.tif")
        run("anneal", "cost.tif", "--from", at(2, 20), "--to", at(57, 20), "--via", at(45, 20),
            *lines, "--straighten", "--max-turn", 50, "--min-leg", 30, "--bend-cost", "20:9,50:90",
            "--dem", "dem.tif", "--max-grade", 40, "--routes", 7, "--separation", 10, "--effort",
            0.2, "-o", "routes.gpkg")
        drawn = "drawn_by_the_client_" * 4 + ".gpkg"
        write_layer(drawn, [(ROUTES[0], {"name": MARKUP + "W" * 80})])
        run("stats", "cost.tif", "routes.gpkg", drawn, *lines, "--rules", "rules.csv", "--dem",
            "fine.tif", "--baseline", drawn, "--bend-cost", "20:9,50:90", "--unit", MARKUP,
            "--other-cost", "dem.tif", "--other-name", MARKUP, "--refusal", 25, "--fallback", 60,
            "--uncertainty", 1, "--draws", 9, "--likelihood", "likely.tif", "--html", "report.html")
        return Path("report.html").resolve()


def test_labels_units_and_names_stay_text(browser, client_report):
    visit(browser, client_report)
    for selector in ("#schedule td:nth-child(3)", "#schedule th:last-child", ".figures", ".ramp",
                     "#comparison th:nth-child(4)", "#comparison th:nth-child(6)", "#legend",
                     ".limits", "#break-even", "#parts", "#tradeoff-chart .title", "#cost-chart"):
        assert MARKUP in find(browser, selector)[0].get_attribute("textContent"), selector
    assert browser.title == "Route comparison" and len(find(browser, "img")) == 1
    assert_quiet_and_offline(browser)


def test_the_parts_for_a_client(browser, client_report):
    visit(browser, client_report)
    design = find(browser, "#design")[0].text
    for words in ("more than 50°", "at least 30 m", "steeper than 40%", "at 30° or more",
                  "up to 20°", "Steepest in detail"):
        assert words in design
    assert len(find(browser, "#map .via")) == 1 and len(find(browser, "#map .crossing")) >= 8
    assert find(browser, "#map path.bend") and len(find(browser, ".legend .layer")) == 2
    kilometres = float(find(browser, "#comparison td:nth-child(7)")[0].text)
    assert len(find(browser, "#refusal-chart rect")) == pytest.approx(kilometres / 0.025, abs=1)
    assert len(find(browser, "#tradeoff-chart circle")) == 8
    assert len(find(browser, "#uncertainty tbody tr")) == 8
    assert len(find(browser, ".ramp")) == 2
    for heading in "Method", "Cells":
        assert heading in find(browser, "#appendix")[0].text
        assert heading not in find(browser, "#comparison")[0].text
    assert "Over the runs" not in browser.page_source


@pytest.mark.parametrize("media, width", [("screen", 1280), ("print", 688)])
def test_no_table_is_cut_off(browser, client_report, media, width):
    with device(browser, width, media):
        visit(browser, client_report)
        edges = browser.execute_script("""
            return [...document.querySelectorAll("table")].map((table) => [
                table.closest("section").id,
                table.getBoundingClientRect().right - document.body.getBoundingClientRect().right,
                table.parentElement.scrollWidth - table.parentElement.clientWidth])""")
    assert len(edges) >= 10 and [name for name, *over in edges if max(over) > 0.5] == []


def test_pinch_points_are_marked_and_runs_of_one_method_summed_up(browser):
    write_raster("cost.tif", np.ones((40, 60)))
    write_layer("routes.gpkg", [(through((2, 20), (15, row), (30, 20), (45, row), (57, 20)),
                                 {"method": "paper", "run": row}) for row in (5, 35)])
    run("stats", "cost.tif", "routes.gpkg", "--html", "report.html")
    visit(browser)
    assert find(browser, "#map path.pinch") and len(find(browser, "#pinches tbody tr")) == 1
    assert "Over the runs" in find(browser, "#appendix")[0].text
    assert (draw() == 0xC1121F).any()


def test_a_network_is_totalled_and_drawn_as_one(browser):
    write_raster("cost.tif", np.ones((40, 60)))
    write_layer("wells.gpkg", [("POINT ({} {})".format(*centre(*cell)), {"name": name})
                               for cell, name in (((5, 20), MARKUP), ((45, 5), "B"),
                                                  ((45, 35), "C"))])
    run("network", "cost.tif", "--places", "wells.gpkg", "--id-field", "name", "--neighbours", 4,
        "-o", "routes.gpkg")
    run("stats", "cost.tif", "routes.gpkg", "--unit", "EUR", "--html", "report.html")
    visit(browser)
    assert find(browser, ".figures strong")[0].text == "700 EUR"
    assert [path.get_attribute("stroke") for path in find(browser, "#map path.route")] \
        == ["#0072b2"] * 3
    assert (len(find(browser, "#map .place")), len(find(browser, "#map .junction"))) == (3, 1)
    assert MARKUP in [name.get_attribute("textContent") for name in find(browser, "#map .node")]
    assert not find(browser, "#comparison, #overlap, #pinches") and len(find(browser, "img")) == 1
    assert_quiet_and_offline(browser)
    assert not (draw() == 0xD55E00).any()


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
    visit(browser)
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


def test_routes_that_share_a_stretch_all_show_and_long_names_wrap():
    write_raster("cost.tif", np.ones((40, 60)))
    write_layer("routes.gpkg", [ROUTES[0]] * 5)
    dots = draw("--fallback", 1000)
    for colour in 0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00:
        assert (dots == colour).any(axis=0).sum() > 80
    Path("routes.gpkg").unlink()
    write_layer("routes.gpkg", [(ROUTES[0], {"name": "By the old railway " * 12})] * 5)
    assert len(draw()) > len(dots) + 500


def test_a_file_on_standard_output_has_it_to_itself():
    write_raster("cost.tif", np.ones((40, 60)))
    write_layer("routes.gpkg", ROUTES)
    picture = run("stats", "cost.tif", "routes.gpkg", "--map", "-", "--title", "\udcff\ufffe",
                  text=False).stdout
    assert picture.startswith(b"\x89PNG") and picture.endswith(b"IEND\xaeB`\x82")


def test_no_pinch_point_is_denied_above_a_stretch_that_no_route_avoids():
    write_raster("cost.tif", np.ones((40, 60)))
    write_layer("routes.gpkg", ROUTES)
    stats = "stats", "cost.tif", "routes.gpkg", "--fallback=40", "--html=report.html", "--overwrite"
    run(*stats)
    assert "There is none" in Path("report.html").read_text()
    run(*stats, "--refusal=170")  # wider than the 300 m between the outer routes
    page = Path("report.html").read_text()
    assert "There is none" not in page and "would stop all these routes" in page


def test_a_layer_keeps_its_colour_outside_the_corridor():
    write_raster("grid.tif", np.ones((40, 60)))
    write_layer("wood.gpkg", [rectangle(-5, -5, 65, 45)])
    write_rules([{"name": "Wood", "source": "wood.gpkg", "penalty": 5}])
    run("costraster", "--like=grid.tif", "--rules=rules.csv", "-o", "cost.tif")
    write_layer("routes.gpkg", ROUTES[:1])
    write_layer("corridor.gpkg", [rectangle(0, 17, 60, 24)])
    colours, counts = np.unique(draw("--rules=rules.csv", "--corridor=corridor.gpkg")[:, 500],
                                return_counts=True)
    inside, outside = (np.array([colour >> 16, colour >> 8 & 255, colour & 255])
                       for colour in colours[(counts > 60) & (colours != 0xFFFFFF)])
    assert np.abs(inside - outside).max() <= 20 < np.ptp(outside)
