# Five routes for a 132 kV line on towers, in a synthetic landscape. Copy this folder and run make in it.
# An output appears whole or not at all, so after a change to a table or to line.ini make redoes
# what it must.

PYTHON ?= /usr/bin/python3
LAYERS = landcover.tif rivers.gpkg roads.gpkg towns.gpkg reserve.gpkg
ENDS = start.gpkg end.gpkg
DESIGN = cost.tif crossings.gpkg sites.tif overhead.csv towers.csv
JOB = --settings line.ini --overwrite

.PHONY: all clean
all: report.html initial.gpkg

dem.tif $(LAYERS) $(ENDS) &: make_landscape.py terrain.py
	$(PYTHON) -B make_landscape.py

cost.tif crossings.gpkg &: line.ini dem.tif rules.csv $(LAYERS)
	corridor-costraster $(JOB) -o cost.tif

# What a tower's site costs: 5,000 and 800 for each degree of slope, up to 30.
sites.tif: dem.tif sites.csv $(LAYERS)
	corridor-costraster --dem dem.tif --rules sites.csv --scale open --base 5000 \
	    --elevation-weight 0 --slope-weight 800 --max-slope 30 --overwrite -o $@

# Harm to the environment, in points from 0 to 10.
impact.tif: dem.tif impact.csv $(LAYERS)
	corridor-costraster --like dem.tif --rules impact.csv --overwrite -o $@

best.gpkg: $(DESIGN) $(ENDS)
	corridor-dijkstra cost.tif $(JOB) -o $@

corridor.gpkg: best.gpkg
	corridor-buffer best.gpkg --width 10km --overwrite -o $@

# The route of fewest steps, from which the paper's method starts.
initial.gpkg: cost.tif corridor.gpkg $(ENDS)
	corridor-bfs cost.tif $(JOB) --corridor corridor.gpkg -o $@

routes.gpkg: $(DESIGN) corridor.gpkg best.gpkg
	corridor-anneal cost.tif $(JOB) --corridor corridor.gpkg --initial best.gpkg -o $@

report.html map.png figures.txt &: $(DESIGN) impact.tif routes.gpkg corridor.gpkg
	corridor-stats cost.tif routes.gpkg $(JOB) --corridor corridor.gpkg \
	    --other-cost impact.tif --other-name "Environmental impact" \
	    --refusal 300 --uncertainty 50% --html report.html --map map.png -o figures.txt

clean:
	rm -f dem.tif $(LAYERS) $(ENDS) cost.tif cost.qml sites.tif sites.qml impact.tif impact.qml \
	    crossings.gpkg best.gpkg corridor.gpkg initial.gpkg routes.gpkg report.html map.png figures.txt \
	    python-routes.gpkg python-report.html
