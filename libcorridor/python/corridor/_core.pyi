"""The compiled part of the package, from module.cpp."""
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

version: str
no_file: str

class Error(Exception): ...
class DataError(Error): ...
class NoRouteError(Error): ...
class UsageError(Error, ValueError): ...

class Mailbox:
    def stop(self) -> None: ...
    def take_progress(self) -> tuple[str, float] | None: ...
    def take_messages(self) -> list[tuple[bool, str]]:
        """Each text comes after whether it is a warning."""

class Result:
    def layer_names(self) -> list[str]: ...
    def raster_names(self) -> list[str]: ...
    def failures(self) -> list[str]: ...
    def layer(
        self, name: str, mailbox: Mailbox
    ) -> tuple[list[str], list[tuple[list[Any], dict[str, Any] | None]], str]:
        """The fields, each feature's values and geometry, and the CRS."""
    def raster(
        self, name: str, mailbox: Mailbox
    ) -> tuple[NDArray[Any], list[float], str, float | None, dict[str, str]]:
        """The cells, the transform, the CRS, the nodata value and the metadata."""
    def map_png(self, title: str, mailbox: Mailbox) -> bytes: ...
    def write(
        self, path: bytes, part: str, format: str, co: Sequence[str], lco: Sequence[str],
        overwrite: bool, update: bool, command: str, mailbox: Mailbox
    ) -> None: ...

class Source:
    @staticmethod
    def of_raster(terms: dict[str, Any]) -> Source:
        """The keys are members of plan::Raster. `valid` is None, or contiguous booleans."""
    @staticmethod
    def of_layer(terms: dict[str, Any]) -> Source:
        """The keys are members of plan::Layer. A feature is its values and its geometry."""
    @staticmethod
    def of_result(result: Result) -> Source: ...
    def path(self, name: str) -> str: ...

def declarations_of(
    tool: str
) -> tuple[str, list[tuple[str, str, str, str, list[str], bool, bool, bool]]]:
    """The tool's summary, and the members of each `Option`."""
def run(
    tool: str, arguments: Sequence[bytes], unset: Sequence[str], mailbox: Mailbox
) -> tuple[Result, str]: ...
