"""Buffers from fields, inner buffers, and rules that count each feature."""
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from roads import place, write_ground, write_line
from support import line_wkt, read_raster, run, write_layer

X, Y = np.meshgrid(np.arange(0, 1001, 10), np.arange(0, 601, 10))


def costs(table, status=0):
    write_ground("like.tif", lambda x, y: 1, 1000, 600)
    Path("rules.csv").write_text(table)
    said = run("costraster", "--like=like.tif", "--rules=rules.csv", "--scale=open", "--base=100",
               "-o", "cost.tif", "--overwrite", status=status).stderr
    return said if status else read_raster("cost.tif")


def write_roads(*roads):
    write_layer("roads.gpkg", [(line_wkt([place(east, -500), place(east, 1500)]), fields)
                               for east, fields in roads])


def length_in_rule():
    write_line((0, 300), (1000, 300))
    figures = run("stats", "cost.tif", "line.gpkg", "--rules=rules.csv", "--format=json").stdout
    return json.loads(figures)["rules"][-1]["length_m"]


@pytest.mark.parametrize("heading, unit", [("buffer", 1), ("buffer (ft)", 0.3048)])
def test_each_feature_has_its_own_buffer_even_from_beyond_the_raster(heading, unit):
    write_roads((200, dict(reach=str(25 / unit))), (600, dict(reach="0.075km")),
                (1400, dict(reach=str(455 / unit))))
    near = (abs(X - 200) < 25) | (abs(X - 600) < 75) | (X > 945)
    assert (costs(f"source,penalty,{heading}\nroads.gpkg,7,@reach\n") == 100 + 7 * near).all()
    assert length_in_rule() == approx(50 + 150 + 55)


def test_a_discount_beside_a_road_applies_on_no_road():
    write_roads((300, dict(half=15.0)), (350, dict(half=5.0)))
    table = "source,penalty,buffer,inner_buffer,mode\nroads.gpkg,0.5,85,{},multiply\n"
    for inner, halves in ("15", (15, 15)), ("@half", (15, 5)):
        beside = (X > 215) & (X < 435) & (abs(X - 300) > halves[0]) & (abs(X - 350) > halves[1])
        assert (costs(table.format(inner)) == np.where(beside, 50, 100)).all()
        assert length_in_rule() == approx(220 - 2 * sum(halves))


def test_a_raster_has_an_inner_buffer_too():
    write_ground("lake.tif", lambda x, y: abs(x - 500) < 50, 1000, 600)
    ring = (abs(X - 500) > 45 + 20) & (abs(X - 500) < 45 + 60)
    assert (costs("source,penalty,buffer,inner_buffer\nlake.tif,3,60,20\n") == 100 + 3 * ring).all()


def test_fifty_houses_cost_more_than_one():
    random = np.random.default_rng(1)
    houses = random.uniform((100, 100), (900, 500), (50, 2))
    write_layer("houses.gpkg", [("POINT ({} {})".format(*place(*house)), dict(people=count % 4))
                                for count, house in enumerate(houses)])
    apart = np.hypot(X - houses[:, 0, None, None], Y - houses[:, 1, None, None])
    table = "source,penalty,buffer,inner_buffer,count_each\nhouses.gpkg,{},120,{},{}\n"
    assert (costs(table.format(2, "", "no")) == 100 + 2 * (apart < 120).any(0)).all()
    assert (costs(table.format(2, "", "yes")) == 100 + 2 * (apart < 120).sum(0)).all()
    people = (np.arange(50) % 4)[:, None, None] * ((apart > 30) & (apart < 120))
    assert (costs(table.format("@people", 30, "TRUE")) == 100 + people.sum(0)).all()


@pytest.mark.parametrize("row, said", [
    ("roads.gpkg,1,@wide,,,", "no field 'wide' to take buffers from"),
    ("roads.gpkg,1,@reach,,,", "has no reach"), ("roads.gpkg,1,20,30,,", "it leaves nothing"),
    ("roads.gpkg,1,20,,twice,", "is not yes or no"),
    ("roads.gpkg,1,20,,yes,set", "only the mode add"),
    ("like.tif,1,@reach,,,", "has no fields"), ("like.tif,1,,,yes,", "no features to count")])
def test_what_cannot_be_meant_is_refused(row, said):
    write_roads((200, dict(reach="20")), (300, dict(reach="")))
    assert said in costs(f"source,penalty,buffer,inner_buffer,count_each,mode\n{row}\n", status=1)
