"""Many via places and finely drawn lines give the answers that few do."""
import numpy as np
import pytest
from routes import ends, route, routes
from stats_support import figures, through
from support import at, write_layer, write_raster

# Thirty via places on a zigzag of steps, so that the cheapest route through them is known.
ZIGZAG = [(5 + 8 * index, 20 + 8 * (index % 2)) for index in range(32)]
LENGTH = 31 * 80 * 2 ** 0.5


def zigzag():
    write_raster("cost.tif", np.ones((50, 260)))
    vias = [word for cell in ZIGZAG[1:-1] for word in ("--via", at(*cell))]
    return *ends(ZIGZAG[0], ZIGZAG[-1]), *vias


@pytest.mark.parametrize("shape", [(), ("--straighten", "--effort", 0.05)])
def test_a_route_through_many_via_points_bends_only_at_them(shape):
    found = route(*zigzag(), "--bend-cost", 1, *shape)
    assert (found["cost"], found["objective"]) == pytest.approx((LENGTH, LENGTH + 30))


def test_gateways_give_alternatives_through_many_via_points():
    found = routes("dijkstra", *zigzag(), "--alternatives", 2, "--method", "gateway",
                   "--separation", 10, "--max-overlap", 0.7)
    assert len(found) == 2 and found[0]["cost"] == pytest.approx(LENGTH)
    assert all(one["feasible"] for one in figures("cost.tif", "routes.gpkg")["routes"])


def test_a_route_through_many_gates_runs_straight():
    write_raster("cost.tif", np.ones((50, 260)))
    gates = []
    for index in range(12):
        column, top = 20 * index + 20, 25 - index % 5 * 4
        gate = through((column, top), (column, top + 17))
        gates += ["--via", write_layer(f"{index}.gpkg", [gate])]
    assert route(*ends((5, 25), (255, 25)), *gates)["cost"] == pytest.approx(2500)


def test_a_finely_drawn_curve_is_revised_only_where_it_is_barred():
    costs = np.ones((40, 400))
    costs[27:33, 195:205] = np.inf
    write_raster("cost.tif", costs)
    columns = np.linspace(5, 394, 20_000)
    write_layer("drawn.gpkg", [through(*zip(columns, 20 + 10 * np.sin((columns - 5) / 124)))])
    found = route("--revise", "drawn.gpkg", "--bend-cost", 0, "--effort", 0.1)
    assert 100 < found["changed_m"] < 1000
    assert figures("cost.tif", "routes.gpkg")["routes"][0]["feasible"]
