"""Lists 100,000 synthetic buildings, each within reach of five routes of 100 km."""
from pathlib import Path

import numpy as np
from timing import OUT, arguments, command, support, timed, yardstick

import costs

BUILDINGS = 100_000


def main():
    s = yardstick(arguments(__doc__))
    random = np.random.default_rng(1)
    support.write_raster("cost.tif", np.ones((400, 10_000)))
    columns = np.linspace(5, 9995, 300)
    for path in "routes.gpkg", "buildings.fgb":
        Path(path).unlink(missing_ok=True)
    support.write_layer("routes.gpkg", [
        support.line_wkt(map(support.centre, columns, 160 + 20 * route + random.normal(0, 5, 300)))
        for route in range(5)])
    corners = random.uniform((5, 150), (9990, 250), (BUILDINGS, 2))
    houses = [(costs.rectangle(x, y, x + 1.2, y + 0.9), {"name": f"House {number}"})
              for number, (x, y) in enumerate(corners)]
    support.write_layer("buildings.fgb", houses, driver="FlatGeobuf")  # which needs no transactions
    support.gdal.VectorTranslate("buildings.gpkg", "buildings.fgb", accessMode="overwrite")
    costs.write_rules([{"name": "Buildings", "source": "buildings.gpkg", "penalty": 1,
                        "label": "name"}])
    stats = "stats", "cost.tif", "routes.gpkg", "--rules=rules.csv", "--row-width=40"
    for what, options in (("Within 200 m, as CSV", ["--within=200", "--affected=near.csv"]),
                          ("Within 1 km, as CSV", ["--within=1km", "--affected=near.csv"]),
                          ("Within 200 m, with the report", ["--within=200", "--affected=near.csv",
                                                             "--html=report.html"])):
        took = timed(command(*stats, *options, *OUT, "figures.txt"), 3)
        print(f"{what}: {Path('near.csv').read_text().count(chr(10)) - 1} rows in "
              f"{took.seconds:.1f} s, or {took.seconds / s:.3f} S")


if __name__ == "__main__":
    main()
