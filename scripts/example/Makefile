# Five alignments for a 132 kV line across a synthetic landscape. Copy this folder and run make in it.
# An output appears whole or not at all, so after a change to rules.csv make redoes what it must.
# The prices are euros, and are illustrations.

PYTHON ?= /usr/bin/python3
LAYERS = landcover.tif rivers.gpkg roads.gpkg towns.gpkg reserve.gpkg
ENDS = start.gpkg end.gpkg

# An angle tower costs more the more it turns, and none turns by over 60 degrees.
DESIGN = --crossing-lines crossings.gpkg --bend-cost 10:25000,30:55000,60:110000 --min-leg 300 \
    --row-width 40

.PHONY: all clean
all: report.html

dem.tif $(LAYERS) $(ENDS) &: make_landscape.py terrain.py
	$(PYTHON) -B make_landscape.py

# A metre of line costs 350 on open level ground.
cost.tif crossings.gpkg &: dem.tif rules.csv $(LAYERS)
	corridor-costraster --dem dem.tif --rules rules.csv --scale open --base 350 \
	    --elevation-weight 0 --slope-weight 9 --max-slope 35 \
	    --crossing-lines crossings.gpkg --overwrite -o cost.tif

# Harm to the environment, in points from 0 to 10.
impact.tif: dem.tif impact.csv $(LAYERS)
	corridor-costraster --like dem.tif --rules impact.csv --overwrite -o $@

best.gpkg: cost.tif crossings.gpkg $(ENDS)
	corridor-dijkstra cost.tif --from start.gpkg --to end.gpkg --straighten $(DESIGN) \
	    --overwrite -o $@

corridor.gpkg: best.gpkg
	corridor-buffer best.gpkg --width 10km --overwrite -o $@

initial.gpkg: cost.tif corridor.gpkg $(ENDS)
	corridor-bfs cost.tif --from start.gpkg --to end.gpkg --corridor corridor.gpkg \
	    --overwrite -o $@

routes.gpkg towers.gpkg &: cost.tif crossings.gpkg corridor.gpkg best.gpkg
	corridor-anneal cost.tif --corridor corridor.gpkg --initial best.gpkg --straighten $(DESIGN) \
	    --routes 5 --separation 600 --max-overlap 0.35 --fallback 300 --bends towers.gpkg \
	    --overwrite -o routes.gpkg

report.html map.png &: cost.tif impact.tif routes.gpkg initial.gpkg corridor.gpkg rules.csv dem.tif
	corridor-stats cost.tif routes.gpkg --crossing-lines crossings.gpkg --baseline initial.gpkg \
	    --corridor corridor.gpkg --rules rules.csv --dem dem.tif --unit EUR \
	    --other-cost impact.tif --other-name "Environmental impact" \
	    --refusal 300 --uncertainty 50% --html report.html --map map.png --overwrite

clean:
	rm -f dem.tif $(LAYERS) $(ENDS) cost.tif cost.qml impact.tif impact.qml crossings.gpkg \
	    best.gpkg corridor.gpkg initial.gpkg routes.gpkg towers.gpkg report.html map.png
