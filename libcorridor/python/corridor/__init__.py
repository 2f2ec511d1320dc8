"""Least-cost routes, corridors and alternatives, on files or on arrays.

There is a function for each of Corridor's tools, whose keywords are that tool's options:

    cost = corridor.Raster(array, transform, "EPSG:32614")
    result = corridor.anneal(cost, start, end, straighten=True, max_turn=30, routes=3)
    result.routes[0].cost
    result.write("routes.gpkg")
"""
from ._core import DataError, Error, NoRouteError, UsageError
from ._core import version as __version__
from ._features import Feature, Layer
from ._rasters import Raster
from ._results import Result
from ._running import CorridorWarning
from ._tools import anneal, bfs, buffer, costraster, dijkstra, network, profile, stats

__all__ = [
    "CorridorWarning", "DataError", "Error", "Feature", "Layer", "NoRouteError", "Raster", "Result",
    "UsageError", "__version__", "anneal", "bfs", "buffer", "costraster", "dijkstra", "network",
    "profile", "stats"
]
