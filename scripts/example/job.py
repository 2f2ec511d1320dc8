"""The job of the Makefile, in Python. Only the landscape and the results are files.

usage: python3 job.py, in a copy of this folder after python3 make_landscape.py
"""
import corridor

JOB = "line.ini"

# Each result takes the place of the file that the settings would name.
cost = corridor.costraster(settings=JOB, crossing_lines=True)
sites = corridor.costraster(dem="dem.tif", rules="sites.csv", scale="open", base=5000,
                            elevation_weight=0, slope_weight=800, max_slope=30)
impact = corridor.costraster(like="dem.tif", rules="impact.csv")

best = corridor.dijkstra(cost, settings=JOB, crossing_lines=cost, footprint=sites)
strip = corridor.buffer(best, width="10km")
found = corridor.anneal(cost, settings=JOB, crossing_lines=cost, footprint=sites, corridor=strip,
                        initial=best)
found.write("python-routes.gpkg", overwrite=True)

study = corridor.stats(cost, found, settings=JOB, crossing_lines=cost, footprint=sites,
                       corridor=strip, other_cost=impact, other_name="Environmental impact",
                       html="python-report.html", overwrite=True)
for route in study.routes:
    print(f"route {route.route_id}: {route.objective:,.0f} EUR, {route.length_m:,.0f} m")
