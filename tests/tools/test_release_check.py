"""The rules of scripts/check_release.sh, on outputs that are written here and not by a build."""
import json
import sys
from pathlib import Path

import pytest

from support import ROOT, write_layer

sys.path.append(str(ROOT / "tests" / "release"))
from cases import Case, read_cases  # noqa: E402
from check_release import Report  # noqa: E402
from compare import compare  # noqa: E402
from meant import read_meant  # noqa: E402
from options import unused_options  # noqa: E402
from releases import RELEASES  # noqa: E402

ANYTHING = "*"


def write_program(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


def routes(*objectives, method="penalty", **fields):
    return {"routes": [{"method": method, "cost": 1.0, "objective": float(objective), **fields}
                       for objective in objectives]}


def network(*objectives, places=3):
    return {**routes(*objectives, method="network"),
            "nodes": [{"id": number, "kind": "place"} for number in range(places)]}


def pairs(**objectives):
    return {"routes": [routes(objective, pair_id=name)["routes"][0]
                       for name, objective in objectives.items()]}


def meant(text):
    Path("meant.txt").write_text(text)
    return read_meant(Path("meant.txt"))


def report_on(old, new, *excuses):
    """Each side writes its layers; one that has none finds no route."""
    for side, layers in ("old", old), ("new", new):
        file = Path(side, "o.gpkg").resolve()
        write_program(file.with_name("tool"), f"cp '{file}' ." if layers else "exit 3")
        for name, rows in layers.items():
            write_layer(file, [("POINT (0 0)", row) for row in rows], name=name)
    Path("inputs").mkdir()
    case = Case("a/b", 0, "tool")
    entries = meant("release 0.1.0\n" + "".join(f"a/* | {text} | Why.\n" for text in excuses))
    report = Report(entries["0.1.0"], shows_messages=False)
    report.add(case, compare(case, Path("inputs"), Path("case"), [Path("old").resolve()],
                             [Path("new").resolve()]), Path("case"))
    return report


def passes(old, new, *excuses):
    return report_on(old, new, *excuses).failures == 0


def test_a_better_route_needs_a_reason_too():
    assert not passes(routes(100), routes(99))


@pytest.mark.parametrize("old, new", [
    (routes(100, 110), routes(99, 110.5)),
    (routes(100, 110), routes(110, 100)),
    (routes(100, 110), routes(100, 110, 500)),
    (routes(100), routes(100 + 1e-11)),
    (network(10, 20, 70), network(50, 49)),
    (network(50, 50), network(50, 50, 30, places=4))])
def test_a_pattern_excuses_what_is_no_worse(old, new):
    assert passes(old, new, ANYTHING)


LOSSES = pytest.mark.parametrize("old, new, enough, too_little", [
    (routes(100), routes(100.2), "0.21%", "0.19%"),
    (routes(100, 200), routes(102, 150), "2.1%", "1.9%"),
    (routes(100, 100), routes(99, 105), "2.1%", "1.9%"),
    (routes(100, 100), routes(100, 104, 300), "2.1%", "1.9%"),
    (routes(100, 110, 120), routes(100), "2 routes", "1 route"),
    (routes(100), {}, "1 route", "100%"),
    (pairs(a=10, b=100, c=1000), pairs(a=10, b=105, c=900), "5.1%", "4.9%"),
    (pairs(a=10, b=100), pairs(a=10, c=100), "1 route", "0 routes"),
    (network(50, 50), network(10, 40, 51), "1.1%", "0.9%"),
    (network(50, 50), network(50, places=2), "1 place", "1 route"),
    ({"routes": [{"method": "dijkstra", "cost": 100.0}]},
     {"routes": [{"method": "dijkstra", "cost": 103.0, "objective": 90.0}]}, "3.1%", "2.9%")],
    ids=["one", "best", "total", "longer set", "fewer", "none", "pair", "lost pair", "network",
         "lost place", "cost"])


@LOSSES
def test_no_pattern_excuses_a_loss(old, new, enough, too_little):
    assert not passes(old, new, ANYTHING)


@LOSSES
def test_a_bound_excuses_a_loss_within_it(old, new, enough, too_little):
    assert passes(old, new, ANYTHING, f"worse by at most {enough}")


@LOSSES
def test_a_bound_is_checked(old, new, enough, too_little):
    assert not passes(old, new, ANYTHING, f"worse by at most {too_little}")


def test_fewer_routes_do_not_hide_dearer_ones():
    assert not passes(routes(100, 110, 120), routes(100, 150), ANYTHING, "worse by at most 1 route")


def test_no_share_of_nothing_is_enough():
    assert not passes(routes(0), routes(1), ANYTHING, "worse by at most 1000%")


@pytest.mark.parametrize("figure, expected", [("total", True), ("best", False)])
def test_a_bound_holds_only_for_the_figure_that_it_names(figure, expected):
    assert passes(routes(100, 100), routes(100, 102), ANYTHING,
                  f"* {figure} worse by at most 5%") == expected


def test_a_bound_excuses_no_other_difference():
    assert not passes(routes(100), routes(101), "* worse by at most 5%")


def test_a_bound_that_is_not_needed_is_a_failure():
    report = report_on(routes(100), routes(99), ANYTHING, "worse by at most 5%")
    assert report.failures == 0
    report.finish(skipped=set())
    assert report.failures == 1


@pytest.mark.parametrize("name, before, now", [
    ("o.csv", "method,cost\ndijkstra,100\n", "method,cost\ndijkstra,101\n"),
    ("o.geojson", *(json.dumps({"type": "Feature", "geometry": None,
                                "properties": {"method": "dijkstra", "cost": cost}})
                    for cost in (100, 101)))])
def test_losses_are_seen_in_other_formats(name, before, now):
    for side, text in ("old", before), ("new", now):
        write_program(Path(side, "tool"), f"printf %s '{text}' > {name}")
    Path("inputs").mkdir()
    result = compare(Case("a", 0, "tool"), Path("inputs"), Path("case"), [Path("old").resolve()],
                     [Path("new").resolve()])
    assert [loss.amount for loss in result.losses.values()] == [pytest.approx(1)]


@pytest.mark.parametrize("text, message", [
    ("release 0.1.0\na | worse * | Why.", "state a bound"),
    ("release 0.1.0\na | worse by at most inf% | Why.", "state a bound"),
    ("release 0.1.0\na | worse by at most 5 | Why.", "state a bound"),
    ("a | * | Why.", "release VERSION"),
    ("release 0.0.9\na | * | Why.", "release VERSION")])
def test_an_entry_without_a_bound_or_a_release_is_refused(text, message):
    with pytest.raises(SystemExit, match=message):
        meant(text)


def test_an_entry_belongs_to_one_release():
    entries = meant("release 0.1.0\na | * | Why.\nrelease 0.2.0\nb | * | Why.\n")
    assert [[entry.cases for entry in entries[release]]
            for release in ("0.1.0", "0.2.0")] == [["a"], ["b"]]


@pytest.mark.parametrize("release, expected", [
    ("0.1.0", {"changed": 2, "next-file": 1}), ("0.2.0", {"changed": 0, "new": 3, "next-file": 1})])
def test_cases_and_statuses_apply_from_their_release_on(release, expected):
    Path("a.txt").write_text("2,0.2.0:0 changed tool\nsince 0.2.0\n3 new tool\n")
    Path("b.txt").write_text("1 next-file tool\n")
    assert {case.name: case.status for case in read_cases(Path(), release)} == expected


def test_every_tool_of_a_build_must_have_its_options_used_with_success():
    for tool in "old", "new":
        write_program(Path("bin", f"corridor-{tool}"), "printf '  --one, -1\\n  --two\\n'")
    cases = [Case("a", 0, "corridor-old --one -1 --two | corridor-new --one=x"),
             Case("b", 2, "corridor-new --two")]
    assert unused_options(Path().resolve(), cases) == ["corridor-new --two", "corridor-new -1"]


def test_the_projects_own_lists_are_readable_and_each_release_adds_cases():
    folder = ROOT / "tests" / "release"
    assert read_meant(folder / "meant.txt")["0.1.0"]
    first, *later = ({case.name for case in read_cases(folder / "cases", release)}
                     for release in RELEASES)
    assert later and all(first < names for names in later)
