"""Each tool's options as Processing parameters. One that is left unset has the tool's default."""
from dataclasses import dataclass, replace
from enum import Enum

Kind = Enum("Kind", "TEXT TEXTS NUMBER INTEGER FLAG CHOICE FILE FOLDER RASTER LAYER POINT EXTENT "
                    "CRS NEW_RASTER NEW_LAYER NEW_FILE")


@dataclass(frozen=True)
class Parameter:
    option: str  # without its dashes; empty for an operand
    kind: Kind
    label: str
    choices: tuple[str, ...] = ()  # or, for a new file, its extensions
    required: bool = False
    advanced: bool = False
    own_name: str = ""

    @property
    def name(self) -> str:
        return self.own_name or self.option.upper().replace("-", "_")


@dataclass(frozen=True)
class Step:
    tool: str
    title: str
    summary: str
    parameters: tuple[Parameter, ...]


def advanced(*parameters: Parameter) -> tuple[Parameter, ...]:
    return tuple(replace(parameter, advanced=True) for parameter in parameters)


def place(option: str, label: str) -> tuple[Parameter, ...]:
    return (Parameter(option, Kind.POINT, label),
            Parameter(option, Kind.LAYER, f"{label}, as a layer instead",
                      own_name=f"{option.upper()}_LAYER"),
            *advanced(Parameter(option, Kind.RASTER, f"{label}, as a raster instead",
                                own_name=f"{option.upper()}_RASTER")))


def neighbours(*counts: str) -> Parameter:
    return Parameter("neighbours", Kind.CHOICE, "Directions of a step", counts)


COST = Parameter("", Kind.RASTER, "Cost surface", required=True, own_name="COST")
ROUTES = Parameter("", Kind.LAYER, "Routes", required=True, own_name="ROUTES")
NEW_ROUTES = Parameter("output", Kind.NEW_LAYER, "Routes", required=True)
BENDS = Parameter("bends", Kind.NEW_LAYER, "Bends")
RULES = Parameter("rules", Kind.FILE, "Rules table")
SEPARATION = Parameter("separation", Kind.TEXT, "Routes overlap within (distance)")
DEM = (Parameter("dem", Kind.RASTER, "Elevation model"),
       *advanced(Parameter("dem", Kind.FOLDER, "Elevation model, as a folder of tiles instead",
                           own_name="DEM_TILES"),
                 Parameter("dem-unit", Kind.CHOICE, "Unit of its heights", ("m", "ft", "us-ft"))))
SNAP = Parameter("snap", Kind.TEXT, "Move a barred place up to (distance)")
SPLIT_PARTS = Parameter("split-parts", Kind.FLAG, "Each separate part is a place")
ENDS = (*place("from", "Start"), *place("to", "End"),
        *advanced(SNAP))
SURFACE = (Parameter("corridor", Kind.LAYER, "Corridor to stay in"), *advanced(
    Parameter("corridor", Kind.RASTER, "Corridor, as a mask instead", own_name="CORRIDOR_MASK"),
    Parameter("band", Kind.INTEGER, "Band of the cost surface"),
    Parameter("nodata", Kind.TEXTS, "More impassable values, separated by ;"),
    Parameter("corners", Kind.CHOICE, "Passable cells needed beside a diagonal step",
              ("none", "one", "both")),
    Parameter("step-cost", Kind.CHOICE, "What a step costs", ("length", "cell"))))
CROSSINGS = Parameter("crossing-lines", Kind.LAYER, "Crossing lines")
GRADE_TABLE = Parameter("grade-table", Kind.FILE, "Table of costs by grade")
MAX_GRADE = Parameter("max-grade", Kind.NUMBER, "Steepest grade (percent)")
ROW_WIDTH = Parameter("row-width", Kind.TEXT, "Width of the right of way (distance)")
ID_FIELD = Parameter("id-field", Kind.TEXT, "Field with the ids of the places")
STRAIGHTEN = Parameter("straighten", Kind.FLAG, "Straight legs between few bends")
EFFORT = Parameter("effort", Kind.NUMBER, "Effort on straight legs and annealing (1 is usual)")
SEED = Parameter("seed", Kind.INTEGER, "Seed")
BEND_COST = Parameter("bend-cost", Kind.TEXT, "Cost of a bend, or classes (such as 5:300,15:700)")
FACILITY = (
    Parameter("facility", Kind.FILE, "Table of a road, an overhead line or a pipeline"),
    *advanced(
        Parameter("footprint", Kind.RASTER, "Cost surface for where it touches the ground"),
        Parameter("obstacles", Kind.RASTER, "Heights of trees and buildings, for wires to clear"),
        Parameter("step", Kind.TEXT, "Between its stations (distance)"),
        Parameter("from-level", Kind.NUMBER, "Its level at the start (m)"),
        Parameter("to-level", Kind.NUMBER, "Its level at the end (m)")))
LIMITS = advanced(
    BEND_COST,
    Parameter("max-turn", Kind.NUMBER, "Sharpest turn (degrees)"),
    Parameter("min-leg", Kind.TEXT, "Shortest leg (distance)"),
    MAX_GRADE, ROW_WIDTH,
    Parameter("min-radius", Kind.TEXT, "Least radius of a curve (distance)"),
    Parameter("grade-cost", Kind.NUMBER, "Cost of a metre at a grade of 10%"), GRADE_TABLE,
    Parameter("from-bearing", Kind.NUMBER, "Bearing of the first leg (degrees)"),
    Parameter("to-bearing", Kind.NUMBER, "Bearing of the last leg (degrees)"),
    *place("via", "Place to pass"), Parameter("pin", Kind.LAYER, "Points to have a vertex at"),
    *FACILITY, Parameter("min-tangent", Kind.TEXT, "Shortest straight between curves (distance)"))
SHAPE = (CROSSINGS, STRAIGHTEN, *advanced(
    Parameter("exact-ends", Kind.FLAG, "Start and end on the very points"),
    neighbours("4", "8", "16", "32"), EFFORT, *LIMITS, *DEM))
CHANGE_COST = Parameter("change-cost", Kind.NUMBER, "Charge for a metre off the old line")
SETTINGS = Parameter("settings", Kind.FILE, "Settings file of the job")
DIVERSITY = (SEPARATION, *advanced(
    Parameter("max-overlap", Kind.NUMBER, "Greatest overlap (0 to 1)"),
    Parameter("max-stretch", Kind.NUMBER, "Greatest cost over route 1 (such as 1.2)")))
RESOURCES = advanced(Parameter("skip-damaged", Kind.FLAG, "Leave out damaged shapes"),
                     Parameter("threads", Kind.INTEGER, "Threads"),
                     Parameter("memory", Kind.TEXT, "Memory to stay within (such as 4G)"))

STEPS = (
    Step("costraster", "Cost surface",
         "Makes a cost surface (a cost raster) from heights and a table of rules for map layers.",
         (SETTINGS, *DEM, RULES,
          Parameter("slope-weight", Kind.NUMBER, "Cost of each degree of slope"),
          Parameter("max-elevation", Kind.TEXT, "Forbid ground above (height)"),
          Parameter("max-slope", Kind.NUMBER, "Forbid ground steeper than (degrees)"),
          Parameter("like", Kind.RASTER, "Take the grid of"),
          *advanced(
              Parameter("layer", Kind.TEXTS, "More rules, as SOURCE=PENALTY separated by ;"),
              Parameter("scale", Kind.CHOICE, "Scale of penalties", ("paper", "open")),
              Parameter("base", Kind.NUMBER, "Base cost of a metre"),
              Parameter("elevation-weight", Kind.NUMBER, "Cost of each metre of height"),
              Parameter("elevation-base", Kind.TEXT, "Height that adds nothing"),
              Parameter("extent", Kind.EXTENT, "Extent"),
              Parameter("resolution", Kind.TEXT, "Cell size (such as 30m)"),
              Parameter("dst-crs", Kind.CRS, "CRS of the grid")),
          *RESOURCES, Parameter("output", Kind.NEW_RASTER, "Cost", required=True),
          replace(CROSSINGS, kind=Kind.NEW_LAYER))),
    Step("dijkstra", "Least-cost path and cost distance",
         "Finds the least-cost path, revises a route, or finds the cost distance to every cell.",
         (COST, SETTINGS, *ENDS, Parameter("revise", Kind.LAYER, "Route to revise"),
          *SURFACE, *SHAPE,
          *advanced(
              CHANGE_COST,
              Parameter("max-cost", Kind.NUMBER, "Search no farther than (cost)"),
              Parameter("alternatives", Kind.INTEGER, "Number of routes"),
              Parameter("method", Kind.CHOICE, "How to find them", ("gateway", "penalty")),
              *DIVERSITY,
              Parameter("tradeoff", Kind.RASTER, "Trade off against this cost surface"),
              Parameter("tradeoff-routes", Kind.INTEGER, "Most routes of the trade-off"),
              Parameter("pairs", Kind.FILE, "Table of pairs of ends"),
              Parameter("each", Kind.CHOICE, "A route for each feature of", ("to", "from", "both")),
              SPLIT_PARTS, ID_FIELD),
          *RESOURCES, replace(NEW_ROUTES, required=False), BENDS,
          Parameter("accumulated", Kind.NEW_RASTER, "Cost distance (accumulated cost)"),
          Parameter("allocation", Kind.NEW_RASTER, "Cost allocation"))),
    Step("buffer", "Strip or least-cost corridor",
         "Makes a strip along routes, or finds all the ground that a nearly cheapest route passes.",
         (replace(ROUTES, required=False), SETTINGS,
          Parameter("width", Kind.TEXT, "Full width (distance)"),
          Parameter("cost", Kind.RASTER, "Cost surface, in place of a width"),
          Parameter("within", Kind.TEXT, "Extra cost allowed on it (such as 5%)"),
          *advanced(Parameter("like", Kind.RASTER, "Take the CRS of"),
                    Parameter("within-cost", Kind.NUMBER, "Extra cost allowed, as a cost instead"),
                    neighbours("4", "8", "16", "32"), *ENDS, *SURFACE, CROSSINGS, *DEM,
                    GRADE_TABLE),
          *RESOURCES, Parameter("output", Kind.NEW_LAYER, "Corridor", required=True))),
    Step("bfs", "Route of fewest steps",
         "Finds the cost-blind route round barriers, as a start or a baseline.",
         (COST, SETTINGS, *ENDS, neighbours("4", "8"), *SURFACE, *RESOURCES, NEW_ROUTES)),
    Step("anneal", "Alternative routes",
         "Finds routes that are nearly as cheap as the least-cost path, and really different.",
         (COST, SETTINGS,
          Parameter("initial", Kind.LAYER, "Routes to start from, in place of ends"), *ENDS,
          Parameter("routes", Kind.INTEGER, "Number of routes"), *DIVERSITY,
          Parameter("fallback", Kind.TEXT, "Survive a refusal of this radius (distance)"),
          *SURFACE, *SHAPE,
          *advanced(
              Parameter("method", Kind.CHOICE, "Method", ("guided", "paper")),
              SEED,
              Parameter("runs", Kind.INTEGER, "Independent runs"),
              Parameter("t0", Kind.NUMBER, "First temperature"),
              Parameter("tf", Kind.NUMBER, "Last temperature"),
              Parameter("beta", Kind.NUMBER, "Cooling factor"),
              Parameter("chain-length", Kind.INTEGER, "Moves at each temperature"),
              Parameter("segment", Kind.NUMBER, "Share of a route that a move replaces"),
              Parameter("keep-chain", Kind.FLAG, "Keep the paper method's chain of routes")),
          *RESOURCES, NEW_ROUTES, BENDS, Parameter("trace", Kind.NEW_FILE, "Trace", ("csv",)))),
    Step("network", "Least-cost network",
         "Joins many places in the cheapest tree, with junctions wherever they save cost.",
         (COST, SETTINGS, Parameter("places", Kind.LAYER, "Places"), ID_FIELD,
          Parameter("existing", Kind.LAYER, "Network already built"), *SURFACE, CROSSINGS,
          STRAIGHTEN,
          *advanced(
              Parameter("places", Kind.RASTER, "Places, as a raster instead",
                        own_name="PLACES_RASTER"),
              SPLIT_PARTS, SNAP, neighbours("4", "8", "16", "32"), EFFORT, SEED, MAX_GRADE,
              ROW_WIDTH, *DEM),
          *RESOURCES, replace(NEW_ROUTES, label="Network"))),
    Step("profile", "Profile, towers or pumps",
         "Designs a road's profile, a power line's towers or a pipeline's pumps along any line.",
         (ROUTES, SETTINGS, *DEM, *FACILITY,
          Parameter("keep-levels", Kind.FLAG, "Keep its own heights, towers or pumps"),
          Parameter("cost", Kind.RASTER, "Cost surface, to add the ground"), CROSSINGS,
          *advanced(ROW_WIDTH, BEND_COST, *SURFACE,
                    Parameter("sheet-scale", Kind.TEXT, "Scale of the sheets (such as 1:2000)")),
          *RESOURCES, NEW_ROUTES, BENDS,
          Parameter("terrain", Kind.NEW_FILE, "Ground along the line, for PLS-CADD", ("xyz",)),
          Parameter("sheets", Kind.NEW_FILE, "Plan-and-profile sheets", ("pdf",)))),
    Step("stats", "Compare routes",
         "Prices and checks any routes, and makes a report of them.",
         (COST, ROUTES, SETTINGS, Parameter("baseline", Kind.LAYER, "Baseline route"), *DEM, RULES,
          CROSSINGS, SEPARATION, Parameter("title", Kind.TEXT, "Title"),
          Parameter("unit", Kind.TEXT, "Currency"),
          Parameter("within", Kind.TEXT, "List the features within (distance)"),
          Parameter("refusal", Kind.TEXT, "Try refusals of this radius (distance)"),
          Parameter("uncertainty", Kind.TEXT, "Uncertainty of the weights (such as 50%)"),
          *SURFACE, *LIMITS,
          *advanced(
              Parameter("other-cost", Kind.RASTER, "Second cost surface"),
              Parameter("other-name", Kind.TEXT, "Name of that cost"),
              Parameter("fallback", Kind.TEXT, "Radius of pinch points (distance)"),
              Parameter("draws", Kind.INTEGER, "Draws of the weights"),
              SEED, CHANGE_COST, SNAP,
              Parameter("trace", Kind.FILE, "Trace of the annealing"),
              Parameter("table", Kind.CHOICE, "Write only the table of",
                        ("routes", "baseline", "summary", "overlaps", "rules", "pinch_points",
                         "refusals", "break_even", "draws", "networks", "network_rules",
                         "towers", "pumps", "drills", "affected")),
              Parameter("no-stretch", Kind.FLAG, "Skip the search for the optimum"),
              Parameter("no-overlap", Kind.FLAG, "Skip the overlaps")),
          *RESOURCES,
          Parameter("html", Kind.NEW_FILE, "Report", ("html",)),
          Parameter("map", Kind.NEW_FILE, "Map", ("png",)),
          Parameter("output", Kind.NEW_FILE, "Figures", ("csv", "json", "txt")),
          Parameter("crossings", Kind.NEW_LAYER, "Crossings"), BENDS,
          Parameter("affected", Kind.NEW_LAYER, "Affected features"),
          Parameter("profile", Kind.NEW_LAYER, "Profile"),
          Parameter("likelihood", Kind.NEW_RASTER, "Likelihood of the optimum"))),
)
