"""Routes on the usual grid, and what corridor-stats says of them."""
import csv
import json

from support import centre, line_wkt, run, write_layer


def through(*cells):
    """A line through positions given as columns and rows, which may be fractions."""
    return line_wkt(centre(*cell) for cell in cells)


def figures(*arguments):
    return json.loads(run("stats", *arguments, "--format", "json").stdout)


def study(routes, *options):
    """The figures for new routes on cost.tif."""
    return figures("cost.tif", write_layer("routes.gpkg", routes), *options)


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table))


def wandering(random, start, end, vertices, size):
    """Positions from `start` to `end` by way of random ones, all on a grid `size` cells a side."""
    return [start, *map(tuple, random.uniform(0, size - 1, (vertices, 2))), end]
