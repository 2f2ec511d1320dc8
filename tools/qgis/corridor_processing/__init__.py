"""A QGIS plugin that puts the Corridor tools in the Processing toolbox."""
from typing import Any


def classFactory(_interface: Any) -> Any:
    # Imported here, so that the table of steps can be read without QGIS.
    from .plugin import CorridorPlugin
    return CorridorPlugin()
