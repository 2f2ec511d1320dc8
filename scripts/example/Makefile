# Five routes for a power line across a synthetic landscape. Copy this folder and run make in it.
# An output appears whole or not at all, so after a change to rules.csv make redoes what it must.

PYTHON ?= /usr/bin/python3
LAYERS = landcover.tif rivers.gpkg roads.gpkg towns.gpkg reserve.gpkg
ENDS = start.gpkg end.gpkg

.PHONY: all clean
all: report.html

dem.tif $(LAYERS) $(ENDS) &: make_landscape.py terrain.py
	$(PYTHON) -B make_landscape.py

cost.tif: dem.tif rules.csv $(LAYERS)
	corridor-costraster --dem dem.tif --rules rules.csv --slope-weight 0.05 --max-slope 35 \
	    --overwrite -o $@

best.gpkg: cost.tif $(ENDS)
	corridor-dijkstra cost.tif --from start.gpkg --to end.gpkg --overwrite -o $@

corridor.gpkg: best.gpkg
	corridor-buffer best.gpkg --width 10km --overwrite -o $@

initial.gpkg: cost.tif corridor.gpkg $(ENDS)
	corridor-bfs cost.tif --from start.gpkg --to end.gpkg --corridor corridor.gpkg \
	    --overwrite -o $@

routes.gpkg: cost.tif corridor.gpkg initial.gpkg
	corridor-anneal cost.tif --corridor corridor.gpkg --initial initial.gpkg \
	    --routes 5 --separation 600 --max-overlap 0.35 --seed 1 --overwrite -o $@

report.html map.png &: cost.tif routes.gpkg initial.gpkg corridor.gpkg rules.csv dem.tif
	corridor-stats cost.tif routes.gpkg --baseline initial.gpkg --corridor corridor.gpkg \
	    --separation 600 --rules rules.csv --dem dem.tif \
	    --html report.html --map map.png --overwrite

clean:
	rm -f dem.tif $(LAYERS) $(ENDS) cost.tif cost.qml best.gpkg corridor.gpkg initial.gpkg \
	    routes.gpkg report.html map.png
