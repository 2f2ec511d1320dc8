# Five alignments for a 132 kV line across a synthetic landscape. Copy this folder and run make in it.
# An output appears whole or not at all, so after a change to rules.csv or line.ini make redoes
# what it must.

PYTHON ?= /usr/bin/python3
LAYERS = landcover.tif rivers.gpkg roads.gpkg towns.gpkg reserve.gpkg
ENDS = start.gpkg end.gpkg
JOB = --settings line.ini --overwrite

.PHONY: all clean
all: report.html

dem.tif $(LAYERS) $(ENDS) &: make_landscape.py terrain.py
	$(PYTHON) -B make_landscape.py

cost.tif crossings.gpkg &: line.ini dem.tif rules.csv $(LAYERS)
	corridor-costraster $(JOB) -o cost.tif

# Harm to the environment, in points from 0 to 10.
impact.tif: dem.tif impact.csv $(LAYERS)
	corridor-costraster --like dem.tif --rules impact.csv --overwrite -o $@

best.gpkg: cost.tif crossings.gpkg $(ENDS)
	corridor-dijkstra cost.tif $(JOB) -o $@

corridor.gpkg: best.gpkg
	corridor-buffer best.gpkg --width 10km --overwrite -o $@

initial.gpkg: cost.tif corridor.gpkg $(ENDS)
	corridor-bfs cost.tif $(JOB) --corridor corridor.gpkg -o $@

routes.gpkg towers.gpkg &: cost.tif crossings.gpkg corridor.gpkg best.gpkg
	corridor-anneal cost.tif $(JOB) --corridor corridor.gpkg --initial best.gpkg \
	    --bends towers.gpkg -o routes.gpkg

report.html map.png &: cost.tif impact.tif routes.gpkg initial.gpkg corridor.gpkg rules.csv dem.tif
	corridor-stats cost.tif routes.gpkg $(JOB) --corridor corridor.gpkg --baseline initial.gpkg \
	    --other-cost impact.tif --other-name "Environmental impact" \
	    --refusal 300 --uncertainty 50% --html report.html --map map.png

clean:
	rm -f dem.tif $(LAYERS) $(ENDS) cost.tif cost.qml impact.tif impact.qml crossings.gpkg \
	    best.gpkg corridor.gpkg initial.gpkg routes.gpkg towers.gpkg report.html map.png
