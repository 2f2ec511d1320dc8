"""Runs the example through the installed provider in QGIS, and draws the outputs with their styles.

usage: check.py PLUGINS_FOLDER, in a folder that holds the example's landscape
"""
import json
import sys
import threading
import time
from pathlib import Path
from typing import Any

from qgis import core, utils
from qgis.PyQt.QtCore import QSize

HERE = Path.cwd()


def check(condition: bool, what: str) -> None:
    print("ok  " if condition else "FAIL", what)
    if not condition:
        sys.exit(1)


class Feedback(core.QgsProcessingFeedback):
    def __init__(self) -> None:
        super().__init__()
        self.errors = ""
        self.steps: list[float] = []
        self.progressChanged.connect(self.steps.append)

    def reportError(self, message: str, _fatal: bool = False) -> None:
        self.errors += message


class Session:
    """Runs algorithms, and loads their results as the toolbox does."""

    def __init__(self) -> None:
        self.project = core.QgsProject.instance()
        self.feedback = Feedback()

    def output(self, name: str) -> Any:
        return core.QgsProcessingOutputLayerDefinition(str(HERE / name), self.project)

    def run(self, algorithm: Any, cancel_after: float = 600, **values: Any) -> bool:
        from processing.gui.Postprocessing import handleAlgorithmResults
        if isinstance(algorithm, str):
            algorithm = core.QgsApplication.processingRegistry().createAlgorithmById(
                f"corridor:{algorithm}")
        context = core.QgsProcessingContext()
        context.setProject(self.project)
        self.feedback = Feedback()
        timer = threading.Timer(cancel_after, self.feedback.cancel)
        timer.start()
        _, succeeded = algorithm.run(values, context, self.feedback)
        timer.cancel()
        return bool(succeeded and handleAlgorithmResults(algorithm, context, self.feedback, False))

    def must_run(self, algorithm: Any, **values: Any) -> None:
        succeeded = self.run(algorithm, **values)
        name = algorithm if isinstance(algorithm, str) else algorithm.name()
        check(succeeded, f"{name} runs {self.feedback.errors}")

    def layer(self, name: str) -> Any:
        return next(layer for layer in self.project.mapLayers().values()
                    if Path(layer.source().split("|")[0]).name == name)


def run_pipeline(session: Session) -> None:
    dem, rules, start, end = (str(HERE / name)
                              for name in ("dem.tif", "rules.csv", "start.gpkg", "end.gpkg"))
    session.must_run("costraster", DEM=dem, RULES=rules, SCALE=1, BASE=350, SLOPE_WEIGHT=9,
                     MAX_SLOPE=35, CROSSING_LINES=session.output("lines.gpkg"),
                     OUTPUT=session.output("cost.tif"))
    cost, lines = session.layer("cost.tif"), session.layer("lines.gpkg")
    session.must_run("dijkstra", COST=cost, FROM_LAYER=start, TO_LAYER=end, CORNERS=1,
                     OUTPUT=session.output("best.gpkg"))
    best = session.layer("best.gpkg")
    session.must_run("buffer", ROUTES=best, WIDTH="8km", OUTPUT=session.output("corridor.gpkg"))
    corridor = session.layer("corridor.gpkg")

    first = next(best.getFeatures()).geometry().asPolyline()[0]
    globe = core.QgsCoordinateReferenceSystem("EPSG:4326")
    degrees = core.QgsCoordinateTransform(best.crs(), globe, session.project).transform(first)
    scratch_end = core.QgsVectorLayer(end).materialize(core.QgsFeatureRequest())
    session.must_run("bfs", COST=cost, FROM=f"{degrees.x()},{degrees.y()} [EPSG:4326]",
                     TO_LAYER=scratch_end, CORRIDOR=corridor, OUTPUT=session.output("initial.gpkg"))
    initial = session.layer("initial.gpkg")
    check(next(initial.getFeatures()).geometry().asPolyline()[0] == first,
          "a point in degrees reaches the same cell")

    session.must_run("anneal", COST=cost, INITIAL=initial, CORRIDOR=corridor, ROUTES=5,
                     SEPARATION=400, CROSSING_LINES=lines, STRAIGHTEN=True, MIN_RADIUS="0.2km",
                     BEND_COST="10:25000,60:90000", EFFORT=0.2, TRACE=str(HERE / "trace.csv"),
                     OUTPUT=session.output("routes.gpkg"))
    check(all(route["crossings"] > 0 for route in session.layer("routes.gpkg").getFeatures()),
          "the crossing lines are minded")
    check(len(session.feedback.steps) > 3, "progress is reported")
    session.must_run("stats", COST=cost, ROUTES=session.layer("routes.gpkg"), BASELINE=initial,
                     DEM=dem, RULES=rules, TRACE=str(HERE / "trace.csv"), TITLE="--help",
                     CROSSING_LINES=lines,
                     HTML=str(HERE / "report.html"), CROSSINGS=session.output("crossings.gpkg"))
    check("<h1>--help</h1>" in (HERE / "report.html").read_text(), "the report has its title")
    session.must_run("network", COST=cost, PLACES=str(HERE / "towns.gpkg"), EXISTING=best,
                     CROSSING_LINES=lines, STRAIGHTEN=True, EFFORT=0.1,
                     OUTPUT=session.output("network.gpkg"))
    check(session.layer("network.gpkg").fields().indexOf("to_id") >= 0, "the links are loaded")


def run_road(session: Session) -> None:
    table = HERE / "road.csv"
    table.write_text("name,value\nkind,road\nwidth,8\ncut_slope,1\nfill_slope,1.5\nmax_grade,7\n"
                     "k_crest,11\nk_sag,18\ncut_cost,12\nfill_cost,6\nwall_cost,600\n")
    site = {"COST": session.layer("cost.tif"), "DEM": str(HERE / "dem.tif"),
            "CROSSING_LINES": session.layer("lines.gpkg")}
    session.must_run("dijkstra", **site, FROM_LAYER=str(HERE / "start.gpkg"), FACILITY=str(table),
                     TO_LAYER=str(HERE / "end.gpkg"), STRAIGHTEN=True, MIN_RADIUS="150",
                     EFFORT=0.05, OUTPUT=session.output("road.gpkg"))
    road = next(session.layer("road.gpkg").getFeatures())
    check(road.geometry().constGet().is3D(), "a road has its levels")
    session.must_run("profile", **site, ROUTES=session.layer("road.gpkg"),
                     OUTPUT=session.output("profile.gpkg"))
    again = next(session.layer("profile.gpkg").getFeatures())
    check(abs(again["objective"] / road["objective"] - 1) < 1e-4, "a road keeps its price")


def run_overhead_line(session: Session) -> None:
    table = HERE / "overhead.csv"
    site = {"COST": session.layer("cost.tif"), "DEM": str(HERE / "dem.tif"),
            "CROSSING_LINES": session.layer("lines.gpkg")}
    session.must_run("dijkstra", **site, FROM_LAYER=str(HERE / "start.gpkg"), FACILITY=str(table),
                     TO_LAYER=str(HERE / "end.gpkg"), STRAIGHTEN=True, EFFORT=0.1,
                     OUTPUT=session.output("strung.gpkg"))
    line = next(session.layer("strung.gpkg").getFeatures())
    session.must_run("profile", **site, ROUTES=session.layer("strung.gpkg"),
                     TERRAIN=str(HERE / "ground.xyz"), OUTPUT=session.output("spotted.gpkg"))
    again = next(session.layer("spotted.gpkg").getFeatures())
    check(line["towers"] > 20 and abs(again["objective"] - line["objective"]) < 0.01,
          "an overhead line keeps its price")
    check((HERE / "ground.xyz").read_text().startswith("TYPE="), "its terrain is written")


def run_water_main(session: Session) -> None:
    table = Path(__file__).parents[2] / "scripts" / "templates" / "pipeline-water.csv"
    session.must_run("profile", ROUTES=str(HERE / "spotted.gpkg"), DEM=str(HERE / "dem.tif"),
                     FACILITY=str(table), OUTPUT=session.output("main.gpkg"))
    main = next(session.layer("main.gpkg").getFeatures())
    check(main["head_loss_m"] > 10 and main["facility_cost"] > 0, "a pipeline is designed")


def run_revision(session: Session) -> None:
    """One settings file serves each step, and a selected route has its design with it."""
    (HERE / "job.ini").write_text("from = start.gpkg\nto = end.gpkg\nstraighten = yes\n"
                                  "bend-cost = 10:25000,30:55000,60:110000\nmin-leg = 300\n")
    job = {"SETTINGS": str(HERE / "job.ini"), "CROSSING_LINES": session.layer("lines.gpkg"),
           "COST": session.layer("cost.tif")}
    session.must_run("anneal", **job, ROUTES=2, EFFORT=0.05, OUTPUT=session.output("two.gpkg"))
    routes = session.layer("two.gpkg")
    routes.selectByExpression("route_id = 2")
    chosen = routes.selectedFeatures()[0]
    selection = core.QgsProcessingFeatureSourceDefinition(routes.id(), selectedFeaturesOnly=True)
    del job["SETTINGS"]
    session.must_run("stats", **job, ROUTES=selection, OUTPUT=str(HERE / "selected.json"))
    (priced,) = json.loads((HERE / "selected.json").read_text())["routes"]
    check(priced["bends_cost"] > 0 and abs(priced["objective"] - chosen["objective"]) < 0.01,
          "a selection is priced under its design")
    session.must_run("dijkstra", **job, REVISE=selection, OUTPUT=session.output("revised.gpkg"))
    revised = next(session.layer("revised.gpkg").getFeatures())
    check(revised["design"] == chosen["design"], "a selection is revised under its design")


def run_model(session: Session) -> None:
    source = core.QgsProcessingModelChildParameterSource
    model = core.QgsProcessingModelAlgorithm("a model")
    children = {
        "dijkstra": {"COST": source.fromStaticValue(str(HERE / "cost.tif")),
                     "FROM_LAYER": source.fromStaticValue(str(HERE / "start.gpkg")),
                     "TO_LAYER": source.fromStaticValue(str(HERE / "end.gpkg"))},
        "buffer": {"ROUTES": source.fromChildOutput("dijkstra", "OUTPUT"),
                   "WIDTH": source.fromStaticValue("8km")}}
    for tool, sources in children.items():
        child = core.QgsProcessingModelChildAlgorithm(f"corridor:{tool}")
        child.setChildId(tool)
        for name, value in sources.items():
            child.addParameterSources(name, [value])
        if tool == "buffer":
            output = core.QgsProcessingModelOutput("strip")
            output.setChildId(tool)
            output.setChildOutputName("OUTPUT")
            child.setModelOutputs({"strip": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    name = model.destinationParameterDefinitions()[0].name()
    session.must_run(model, **{name: session.output("strip.gpkg")})
    check(session.layer("strip.gpkg").extent() == session.layer("corridor.gpkg").extent(),
          "the model gives the same corridor")


def check_failures(session: Session) -> None:
    cost, output = session.layer("cost.tif"), HERE / "nothing.gpkg"
    failed = not session.run("dijkstra", COST=cost, FROM="0,0", TO="1,1", OUTPUT=str(output))
    check(failed and "corridor-dijkstra: error:" in session.feedback.errors,
          f"the tool's message is passed on: {session.feedback.errors}")
    started = time.monotonic()
    failed = not session.run("anneal", cancel_after=1, COST=cost, EFFORT=1000, OUTPUT=str(output),
                             INITIAL=session.layer("initial.gpkg"))
    check(failed and 1 < time.monotonic() - started < 5 and not list(HERE.glob("*nothing*")),
          "cancelling stops the tool and leaves no file")


def colours_drawn(layers: list[Any], name: str) -> set[int]:
    settings = core.QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(layers[-1].crs())
    settings.setExtent(layers[-1].extent())
    settings.setOutputSize(QSize(1200, 800))
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    image.save(str(HERE / name))
    return {image.pixel(x, y) & 0xFFFFFF for x in range(1200) for y in range(800)}


def check_styles(layers: list[Any], name: str) -> None:
    check({0x8C929C, 0xFDFCF4, 0x8A6A52} <= colours_drawn(layers[-1:], name),
          f"{name} has the ends of the ramp, and impassable ground")
    check({0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00} <= colours_drawn(layers, name),
          f"{name} has five routes in their colours")


def main() -> None:
    application = core.QgsApplication([], False, str(HERE / "profile"))
    application.initQgis()
    sys.path[:1] = [sys.argv[1], f"{core.QgsApplication.pkgDataPath()}/python/plugins"]
    utils.plugin_paths = [sys.argv[1]]
    utils.updateAvailablePlugins()
    check(utils.loadPlugin("corridor_processing")
          and utils.startProcessingPlugin("corridor_processing"), "QGIS loads the plugin")

    session = Session()
    run_pipeline(session)
    run_revision(session)
    run_road(session)
    run_overhead_line(session)
    run_water_main(session)
    run_model(session)
    check_failures(session)
    names = ("crossings.gpkg", "routes.gpkg", "corridor.gpkg", "cost.tif")
    check_styles([session.layer(name) for name in names], "loaded.png")
    check_styles([*(core.QgsVectorLayer(str(HERE / name)) for name in names[:-1]),
                  core.QgsRasterLayer(str(HERE / names[-1]))], "opened.png")
    session.project.clear()


if __name__ == "__main__":
    main()
