"""Fails unless two runs of the example gave the same routes, to the last bit.

usage: same_routes.py FOLDER FOLDER
"""
import sys
from pathlib import Path

from osgeo import ogr


def routes(path: Path) -> list[dict[str, object]]:
    source = ogr.Open(str(path))
    if source is None or source.GetLayerByName("routes") is None:
        sys.exit(f"{path} holds no routes. Run the example there first.")
    return [{**route.items(), "vertices": route.GetGeometryRef().GetPoints()}
            for route in source.GetLayerByName("routes")]


def differences(first: Path, second: Path) -> list[str]:
    ours, theirs = routes(first), routes(second)
    if len(ours) != len(theirs):
        return [f"{second} has {len(theirs)} routes, and {first} has {len(ours)}."]
    return [f"{second}: route {number} differs from that of {first} in {key}."
            for number, (one, other) in enumerate(zip(ours, theirs), 1)
            for key in sorted(one.keys() | other.keys()) if one.get(key) != other.get(key)]


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    ogr.DontUseExceptions()
    found = [line for name in ("best.gpkg", "initial.gpkg", "routes.gpkg")
             for line in differences(Path(sys.argv[1], name), Path(sys.argv[2], name))]
    if found:
        sys.exit("\n".join(found))
    print("The example's routes are the same.")


if __name__ == "__main__":
    main()
