"""One Processing algorithm for each step: parameters in, a command line out."""
import shlex
from typing import Any

from qgis import core

from .runner import run_tool
from .steps import Kind, Parameter, Step

Values = dict[str, Any]
MORE = Parameter("", Kind.TEXT, "More options, as on the command line", advanced=True,
                 own_name="EXTRA")
OUTPUTS = (Kind.NEW_RASTER, Kind.NEW_LAYER, Kind.NEW_FILE)
DEFINITIONS = {
    Kind.TEXT: core.QgsProcessingParameterString,
    Kind.TEXTS: core.QgsProcessingParameterString,
    Kind.NUMBER: core.QgsProcessingParameterNumber,
    Kind.INTEGER: core.QgsProcessingParameterNumber,
    Kind.FLAG: core.QgsProcessingParameterBoolean,
    Kind.CHOICE: core.QgsProcessingParameterEnum,
    Kind.FILE: core.QgsProcessingParameterFile,
    Kind.FOLDER: core.QgsProcessingParameterFile,
    Kind.RASTER: core.QgsProcessingParameterRasterLayer,
    Kind.LAYER: core.QgsProcessingParameterFeatureSource,
    Kind.POINT: core.QgsProcessingParameterPoint,
    Kind.EXTENT: core.QgsProcessingParameterExtent,
    Kind.CRS: core.QgsProcessingParameterCrs,
    Kind.NEW_RASTER: core.QgsProcessingParameterRasterDestination,
    Kind.NEW_LAYER: core.QgsProcessingParameterVectorDestination,
    Kind.NEW_FILE: core.QgsProcessingParameterFileDestination,
}


def definition_of(parameter: Parameter) -> Any:
    definition = DEFINITIONS[parameter.kind](
        parameter.name, parameter.label,
        optional=not parameter.required and parameter.kind != Kind.FLAG)
    if parameter.kind == Kind.NUMBER:
        definition.setDataType(core.QgsProcessingParameterNumber.Type.Double)
    elif parameter.kind == Kind.FOLDER:
        definition.setBehavior(core.QgsProcessingParameterFile.Behavior.Folder)
    elif parameter.kind == Kind.FLAG:
        definition.setDefaultValue(False)
    elif parameter.kind == Kind.CHOICE:
        definition.setOptions(list(parameter.choices))
    elif parameter.kind == Kind.NEW_FILE:
        definition.setFileFilter(";;".join(f"{extension.upper()} files (*.{extension})"
                                           for extension in parameter.choices))
    if parameter.kind in OUTPUTS:
        main = parameter.option == "output" and parameter.kind != Kind.NEW_FILE
        definition.setCreateByDefault(main or parameter.option == "html")
    if parameter.option:
        definition.setHelp(f"--{parameter.option}")
    if parameter.advanced:
        definition.setFlags(definition.flags()
                            | core.QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return definition


def differs_from_its_file(layer: Any) -> bool:
    """In ways that Processing overlooks: one type of geometry, another CRS or unsaved edits."""
    return layer is not None and (
        "|geometrytype=" in layer.source().lower() or layer.isModified()
        or layer.crs() != layer.dataProvider().crs())


def additional_nodata(raster: Any) -> list[Any]:
    return list(raster.dataProvider().userNoDataValues(1))


def warn_of_overrides(parameter: Parameter, raster: Any, feedback: Any) -> None:
    """The tools read the file, and not the layer's properties."""
    if any(parameter.name != "COST" or gap.min() != gap.max() for gap in additional_nodata(raster)):
        feedback.pushWarning(f"warning: {parameter.label}: its additional no data is not used. "
                             "Export the layer, which makes that the file's own.")
    if raster.crs() != raster.dataProvider().crs():
        feedback.pushWarning(f"warning: {parameter.label}: the CRS that was set in QGIS is not "
                             "used. Export the layer, or use Assign Projection.")


class DefaultStyle(core.QgsProcessingLayerPostProcessorInterface):
    """Processing loads its results without the styles that they carry."""

    alive: list["DefaultStyle"] = []  # QGIS does not keep the Python half of the object

    def __init__(self) -> None:
        super().__init__()
        self.alive.append(self)

    def postProcessLayer(self, layer: Any, _context: Any, _feedback: Any) -> None:
        layer.loadDefaultStyle()
        layer.triggerRepaint()


class ToolAlgorithm(core.QgsProcessingAlgorithm):
    def __init__(self, step: Step) -> None:
        super().__init__()
        self.step = step

    def createInstance(self) -> "ToolAlgorithm":
        return ToolAlgorithm(self.step)

    def name(self) -> str:
        return self.step.tool

    def displayName(self) -> str:
        return self.step.title

    def shortHelpString(self) -> str:
        return (f"{self.step.summary}\nWhat is not set comes from the settings file, or has the "
                "tool's default. A distance is in ground metres, or has a unit, as in 4km or "
                "50ft.\n"
                f"See: man corridor-{self.step.tool}")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        for parameter in (*self.step.parameters, MORE):
            self.addParameter(definition_of(parameter))

    def processAlgorithm(self, values: Values, context: Any, feedback: Any) -> Values:
        arguments, outputs = ["--overwrite"], {}
        for parameter in self.step.parameters:
            if values.get(parameter.name) in (None, "", core.NULL) and not parameter.required:
                continue
            if parameter.kind == Kind.FLAG:
                if self.parameterAsBoolean(values, parameter.name, context):
                    arguments.append(f"--{parameter.option}")
                continue
            for word in filter(None, self.words_for(parameter, values, context, feedback)):
                arguments.append(f"--{parameter.option}={word}" if parameter.option else word)
                if parameter.kind in OUTPUTS:
                    outputs[parameter.name] = word
        if values.get("COST") and (cost := self.parameterAsRasterLayer(values, "COST", context)):
            arguments += [f"--nodata={gap.min()!r}" for gap in additional_nodata(cost)
                          if gap.min() == gap.max()]
        arguments += shlex.split(self.parameterAsString(values, MORE.name, context))

        run_tool(f"corridor-{self.step.tool}", arguments, feedback)
        for path in filter(context.willLoadLayerOnCompletion, outputs.values()):
            context.layerToLoadOnCompletionDetails(path).setPostProcessor(DefaultStyle())
        return outputs

    def words_for(self, parameter: Parameter, values: Values, context: Any,
                  feedback: Any) -> list[str]:
        asked = (values, parameter.name, context)
        kind = parameter.kind
        if kind == Kind.CHOICE:
            return [parameter.choices[self.parameterAsEnum(*asked)]]
        if kind == Kind.INTEGER:
            return [str(self.parameterAsInt(*asked))]
        if kind == Kind.TEXTS:
            return [word.strip() for word in self.parameterAsString(*asked).split(";")]
        if kind == Kind.RASTER:
            raster = self.parameterAsRasterLayer(*asked)
            if raster is None or raster.providerType() != "gdal":
                raise core.QgsProcessingException(f"{parameter.label}: give a raster file.")
            warn_of_overrides(parameter, raster, feedback)
            return [raster.source()]
        if kind == Kind.LAYER:
            # A selection, a filter or a scratch layer is saved to a file first.
            as_stored = not differs_from_its_file(self.parameterAsVectorLayer(*asked))
            path, layer = self.parameterAsCompatibleSourceLayerPathAndLayerName(
                *asked, ["gpkg", "shp"] if as_stored else [], "gpkg", feedback)
            if not path:
                raise core.QgsProcessingException(self.invalidSourceError(values, parameter.name))
            return [f"{path}|layername={layer}" if layer and as_stored else path]
        if kind == Kind.POINT:
            point = self.parameterAsPoint(*asked, self.grid_crs(values, context))
            return [f"{point.x()!r},{point.y()!r}"]
        if kind == Kind.EXTENT:
            box = self.parameterAsExtent(*asked, self.grid_crs(values, context))
            return [f"{box.xMinimum()},{box.yMinimum()},{box.xMaximum()},{box.yMaximum()}"]
        if kind == Kind.CRS:
            crs = self.parameterAsCrs(*asked)
            return [crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt()]
        if kind == Kind.NEW_FILE:
            return [self.parameterAsFileOutput(*asked)]
        if kind in OUTPUTS:
            return [self.parameterAsOutputLayer(*asked)]
        return [self.parameterAsString(*asked)]

    def grid_crs(self, values: Values, context: Any) -> Any:
        """The CRS in which the tool reads coordinates."""
        if values.get("DST_CRS"):
            return self.parameterAsCrs(values, "DST_CRS", context)
        for name in ("COST", "LIKE", "DEM"):
            if values.get(name) and (raster := self.parameterAsRasterLayer(values, name, context)):
                return raster.crs()
        if values.get("EXTENT"):
            raise core.QgsProcessingException("An extent needs a raster, or the CRS of the grid.")
        return core.QgsCoordinateReferenceSystem()
