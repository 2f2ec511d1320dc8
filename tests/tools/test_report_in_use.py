"""What a client does with the page: reads it, points, saves and prints, on a desk and a phone."""
import contextlib
import os
import re
import time
from pathlib import Path

import numpy as np
import pytest
from costs import rectangle, write_rules
from osgeo import gdal
from pages import (MARKUP, assert_quiet_and_offline, chromium, device, find, printed_text, shown,
                   visit)
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from stats_support import read_csv, through
from support import UTM, centre, read_layer, run, spatial_reference, write_layer, write_raster

FORMULA = '=HYPERLINK("x")'
CELLS = [[(2, 20), (197, 20)], [(2, 20), (22, 5), (177, 5), (197, 20)],
         [(2, 20), (42, 50), (157, 50), (197, 20)]]
# 10 a metre; 5 more for 100 m of wood on route 1; 200 for each road.
TOTALS = [19500 + 500 + 200, 20500 + 200, 21500 + 400]
AXE = Path(os.environ.get("CORRIDOR_AXE", "/usr/share/nodejs/axe-core/axe.min.js"))


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("use")):
        write_raster("dem.tif", np.add.outer(np.arange(60), np.arange(200)) / 3)
        write_layer("roads.gpkg", [(through((100, 0), (100, 59)), {"name": FORMULA}),
                                   (through((135, 45), (145, 55)), {"name": MARKUP})])
        write_layer("wood.gpkg", [(rectangle(60, 15, 70, 25), {"name": "Long Wood"})])
        write_layer("houses.gpkg", ["POINT ({} {})".format(*centre(column, 28))
                                    for column in range(110, 170, 10)])
        write_rules([{"name": "Roads", "source": "roads.gpkg", "crossing_cost": 200,
                      "label": "name"},
                     {"name": "Wood", "source": "wood.gpkg", "penalty": 5, "label": "name"},
                     {"name": "Houses", "source": "houses.gpkg", "penalty": 50, "buffer": 20}])
        rules = "--rules=rules.csv", "--crossing-lines=lines.gpkg", "--dem=dem.tif"
        run("costraster", *rules, "--scale=open", "--base=10", "--elevation-weight=0",
            "--slope-weight=0", "-o", "cost.tif")
        write_layer("routes.gpkg", [(through(*cells), {"name": name})
                                    for cells, name in zip(CELLS, (FORMULA, MARKUP, "South"))])
        run("stats", "cost.tif", "routes.gpkg", *rules, "--unit=EUR", "--within=100",
            "--refusal=50", "--uncertainty=50%", "--baseline=routes.gpkg", "--html=report.html")
        return Path("report.html").resolve()


@pytest.fixture(params=[1280, 390])
def page(request, browser, report):
    with device(browser, request.param):
        visit(browser, report)
        yield browser


def number(element):
    return float(re.sub(r"[^\d.]", "", element.get_attribute("textContent")))


def press(page, element, *keys):
    page.execute_script("arguments[0].focus()", element)
    ActionChains(page).send_keys(*keys).perform()


def click(page, element):
    # Scrolling to a mark itself would scroll the map's insides, which Leaflet then undoes.
    page.execute_script("""const [element] = arguments;
        (element.closest("#map") ?? element).scrollIntoView({block: "center"})""", element)
    ActionChains(page, duration=0).click(element).perform()


def middle(page, element):
    box = page.execute_script("return arguments[0].getBoundingClientRect()", element)
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pointed(page):
    return find(page, "#pointed")[0].text


def test_the_first_screen_recommends_in_plain_words(page):
    summary = find(page, "#summary")[0]
    assert summary.rect["y"] + summary.rect["height"] < 900
    assert "is recommended" in summary.text and "baseline" not in summary.text.lower()
    total, length, lead = map(number, find(page, ".figures strong"))
    assert (total, length, lead) == (TOTALS[0], 1.95, TOTALS[1] - TOTALS[0])
    assert "Houses: it has 6 within 100 m" in summary.text
    assert re.fullmatch(r"\d+ \w+ \d{4}", find(page, "#date")[0].text)
    for link in find(page, "nav a"):
        assert find(page, link.get_dom_attribute("href"))
    body = " ".join(part.text for part in find(page, "section:not(#appendix, #provenance)"))
    assert not re.findall(r"--[a-z]|\bcells?\b|[Oo]bjective", body)
    assert "Adds 50 EUR a metre" in find(page, "#rules")[0].text.replace("\xa0", " ")


def test_each_route_has_one_total_that_its_parts_add_up_to(page):
    *parts, total = ([number(cell) for cell in find(row, "td")[1:]]
                     for row in find(page, "#parts tbody tr"))
    assert total == TOTALS == list(np.sum(parts, axis=0)) and len(parts) == 3
    assert [number(one) for one in find(page, ".bar > span:last-child")] == TOTALS


@pytest.mark.parametrize("by_keys", [False, True])
def test_a_row_shows_its_place(page, by_keys):
    wood, road = shown(page, "#schedule tbody tr")
    press(page, wood, Keys.DOWN) if by_keys else click(page, road)
    assert f"km 0.98. Roads: {FORMULA}" in pointed(page)
    place = middle(page, find(page, "#map .pointer")[0])
    assert 0 < place[1] < 900
    assert any(middle(page, one) == pytest.approx(place, abs=2)
               for one in find(page, "#map .crossing"))
    press(page, road, Keys.ESCAPE) if by_keys else click(page, find(page, "#undock")[0])
    assert not find(page, ".docked")


def test_a_crossing_tells_its_route_and_angle_and_leads_to_its_row(page):
    click(page, find(page, '.routes button[data-route="2"]')[0])
    click(page, max(find(page, "#map .crossing"), key=lambda one: middle(page, one)))
    assert f"Route 3, km 1.48. Roads: {MARKUP}, crossed at 45°" in pointed(page)
    assert MARKUP in shown(page, "#schedule tr.pointed")[0].text
    assert find(page, "#cost-chart .cursor:not([style*=none])")
    click(page, find(page, "#pointed button")[0])
    assert page.switch_to.active_element == shown(page, "#schedule tr.pointed")[0]
    assert_quiet_and_offline(page)


def test_a_chart_points_at_the_map(page):
    chart = find(page, "#height-chart svg")[0]
    press(page, chart, *[Keys.RIGHT] * 4)
    assert pointed(page).startswith("Route 1, km 0.2")
    click(page, chart)
    assert 0.8 < float(re.search(r"km ([\d.]+\d)", pointed(page))[1]) < 1.15
    assert 0 < middle(page, find(page, "#map .pointer")[0])[1] < 900


def test_a_table_of_one_route_says_which_and_lets_the_reader_choose(page):
    Select(find(page, "#schedule select")[0]).select_by_index(2)
    assert [one.text for one in shown(page, "#schedule h3")] == ["Route 3"]
    assert len(shown(page, "#schedule tbody tr")) == 2


def test_the_map_has_kilometres_names_and_layers_that_can_be_hidden(page):
    assert find(page, "#map .km")
    for _ in range(3):
        press(page, find(page, ".leaflet-control-zoom-in")[0], Keys.ENTER)
    assert find(page, "#map path.feature") and not find(page, "#map .cells")  # not dots
    count = len(find(page, "#map path.feature"))
    click(page, find(page, '[data-layer="1"]')[0])
    assert len(find(page, "#map path.feature")) == count - 1
    press(page, find(page, '[data-layer="1"]')[0], Keys.SPACE)
    assert len(find(page, "#map path.feature")) == count


def test_a_feature_is_named_on_the_map(browser, report):
    visit(browser, report)
    assert FORMULA in [name.get_attribute("textContent") for name in find(browser, "#map .name")]


def test_the_keyboard_reaches_the_map_and_shows_where_it_is(page):
    page.execute_script("arguments[0].focus()", find(page, "nav a")[-1])
    reached = []
    for _ in range(9):
        ActionChains(page).send_keys(Keys.TAB).perform()
        element = page.switch_to.active_element
        assert element.value_of_css_property("outline-style") == "solid"
        assert element.value_of_css_property("outline-width") == "3px"
        reached.append(element)
    assert all(one in reached for one in find(page, "#map, #map .badge, .leaflet-control-zoom a"))
    press(page, find(page, '#map .badge[data-route="1"]')[0], Keys.ENTER)
    assert [row.get_attribute("data-route") for row in find(page, "#comparison tr.picked")] == ["1"]


def test_unticking_and_going_back_leave_the_map_as_the_ticks_say(page):
    click(page, find(page, ".routes button")[1])
    click(page, find(page, ".routes input")[1])
    assert [one.get_attribute("stroke-opacity") for one in find(page, "#map .route")] == ["1"] * 2
    page.get("data:text/html,elsewhere")
    page.back()
    page.execute_async_script("setTimeout(arguments[0], 50)")
    assert len(find(page, "#map .route")) == len(find(page, ".routes input:checked"))


def test_charts_and_tables_can_be_read(page):
    assert page.execute_script("return document.documentElement.scrollWidth <= innerWidth")
    charts = page.execute_script("""
        return [...document.querySelectorAll(".chart svg")].map((svg) =>
            [...svg.querySelectorAll("text")].map((text) => text.getBoundingClientRect()))""")
    assert len(charts) == len(find(page, ".chart .key")) == 3
    for boxes in charts:
        assert min(box["height"] for box in boxes) >= 12
        for at, one in enumerate(boxes):
            assert not any(one["left"] < other["right"] and other["left"] < one["right"] and
                           one["top"] < other["bottom"] and other["top"] < one["bottom"]
                           for other in boxes[:at])
    first = find(page, "#comparison td")[0]
    before = middle(page, first)[0]
    page.execute_script("document.querySelector('#comparison .scroll').scrollLeft = 999")
    assert middle(page, first)[0] == pytest.approx(before, abs=1)


def test_the_printout_has_every_schedule_and_page_numbers(browser, report):
    visit(browser, report)
    text = printed_text(browser)
    schedules = text.split("Schedule of crossings")[-1].split("Schedule of features")[0]
    assert re.findall(r"Route (\d)", schedules) == ["1", "2", "3"]
    pages = text.count("\f")
    assert re.findall(r"Page (\d+) of (\d+)", text) == [
        (str(page + 1), str(pages)) for page in range(pages)]


def test_every_download_opens_with_gdal(browser, report):
    visit(browser, report)
    browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                            {"behavior": "allow", "downloadPath": str(Path.cwd())})
    links = find(browser, "a[download]")
    assert len(links) == len(find(browser, "table")) + 2
    for at, link in enumerate(links):
        if at % 8 == 7:
            time.sleep(1.1)  # Chromium drops more than ten downloads in a second
        browser.execute_script("arguments[0].click()", link)
        path = Path(link.get_attribute("download"))
        for _ in range(600):
            if path.exists() and path.stat().st_size > 0:
                break
            time.sleep(0.02)
        source = gdal.OpenEx(str(path))
        assert source.GetLayer(0).GetFeatureCount() > 0
    for name in "routes.kml", "routes.geojson":
        for route, cells, total in zip(read_layer(name), CELLS, TOTALS, strict=True):
            about = route.get("description") or route["Description"]  # by the driver
            assert about.endswith(f"total {total:,}, keeps the limits")
            line = route["geometry"]
            line.TransformTo(spatial_reference(UTM))
            assert np.array(line.GetPoints())[:, :2] == pytest.approx(
                np.array([centre(*cell) for cell in cells]), abs=0.01)
    rows = read_csv("comparison.csv")
    assert [float(row["Total EUR"]) for row in rows] == pytest.approx(TOTALS)
    assert [row["Name"] for row in rows] == ["'" + FORMULA, MARKUP, "South"]
    assert read_csv("crossings-1.csv")[1]["Feature"] == "'" + FORMULA


@pytest.mark.skipif(not AXE.exists(), reason="CORRIDOR_AXE does not name axe-core's axe.min.js")
def test_axe_finds_nothing_serious(page):
    page.execute_script(AXE.read_text())
    click(page, shown(page, "#schedule tbody tr")[0])
    results = page.execute_async_script("axe.run().then(arguments[0])")
    assert results["passes"] and [
        (one["id"], one["nodes"][0]["html"]) for one in results["violations"]
        if one["impact"] in ("serious", "critical")] == []
