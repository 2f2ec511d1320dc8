"""Prints the least cost between two points by scikit-image. Usage: RASTER X,Y X,Y"""
import sys

from osgeo import gdal
from skimage.graph import MCP_Geometric

raster = gdal.Open(sys.argv[1])
transform = raster.GetGeoTransform()
start, end = (
    tuple(int(index) for index in reversed(gdal.ApplyGeoTransform(
        gdal.InvGeoTransform(transform), *map(float, point.split(",")))))
    for point in sys.argv[2:4])
search = MCP_Geometric(raster.ReadAsArray())  # negative cells are impassable
totals, _ = search.find_costs([start], [end])
search.traceback(end)
print(totals[end] * transform[1])
