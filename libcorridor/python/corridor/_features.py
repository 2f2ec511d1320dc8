"""The features and rows of a result."""
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload


class Feature(Mapping[str, Any]):
    """A route, another feature, or a row of a table. Its fields are its attributes and its keys.

    `geometry` is as in GeoJSON, or None, and its coordinates are in `crs`.
    """

    def __init__(self, fields: dict[str, Any], geometry: dict[str, Any] | None,
                 crs: str | None) -> None:
        self._fields = fields
        self.geometry = geometry
        self.crs = crs

    def __getattr__(self, name: str) -> Any:
        fields = vars(self).get("_fields", {})  # a copy in the making has none yet
        if name not in fields:
            raise AttributeError(f"there is no field {name}. There are: {', '.join(fields)}.")
        return fields[name]

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) and self.geometry == getattr(other, "geometry", self.geometry)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        most = 5
        shown = [f"{name}={value!r}" for name, value in self._fields.items()]
        return f"Feature({', '.join(shown[:most])}{', ...' if len(shown) > most else ''})"

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return {"type": "Feature", "geometry": self.geometry, "properties": dict(self._fields)}


class Layer(Sequence[Feature]):
    """A map layer or a table. `geopandas.GeoDataFrame.from_features(layer, layer.crs)` takes it."""

    def __init__(self, fields: list[str], features: list[Feature], crs: str | None) -> None:
        self.fields = fields
        self.crs = crs
        self._features = features

    @overload
    def __getitem__(self, index: int) -> Feature:
        ...

    @overload
    def __getitem__(self, index: slice) -> "Layer":
        ...

    def __getitem__(self, index: int | slice) -> "Feature | Layer":
        if isinstance(index, slice):
            return Layer(self.fields, self._features[index], self.crs)
        return self._features[index]

    def __len__(self) -> int:
        return len(self._features)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        most = 10
        rest = f",\n and {len(self) - most} more" if len(self) > most else ""
        return "[" + ",\n ".join(map(repr, self._features[:most])) + rest + "]"

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return {"type": "FeatureCollection", "features": [one.__geo_interface__ for one in self]}
