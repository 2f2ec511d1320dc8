"""Registers the provider."""
from qgis.core import QgsApplication, QgsProcessingProvider

from .algorithm import ToolAlgorithm
from .steps import STEPS


class CorridorProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "corridor"

    def name(self) -> str:
        return "Corridor"

    def loadAlgorithms(self) -> None:
        for step in STEPS:
            self.addAlgorithm(ToolAlgorithm(step))

    def supportsNonFileBasedOutput(self) -> bool:
        return False

    def defaultVectorFileExtension(self, _has_geometry: bool = True) -> str:
        return "gpkg"

    def defaultRasterFileExtension(self) -> str:
        return "tif"


class CorridorPlugin:
    def __init__(self) -> None:
        self.provider = CorridorProvider()

    def initProcessing(self) -> None:
        QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self.provider)
