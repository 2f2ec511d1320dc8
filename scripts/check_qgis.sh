#!/usr/bin/env bash
# Runs the example through the Processing provider in a headless QGIS, which it installs.
# Needs a finished build/. The pictures go to build/qgis-check/.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$root/build/qgis-check

scripts/packages.sh example qgis
rm -rf "$work"
cmake --install build --prefix "$work/prefix" >/dev/null
cd "$work"
cp prefix/share/corridor/example/* .
make --silent dem.tif
QT_QPA_PLATFORM=offscreen XDG_RUNTIME_DIR=$work/profile \
    /usr/bin/python3 -B "$root/tests/qgis/check.py" "$work/prefix/share/qgis/python/plugins"
echo "Look at $work/opened.png"
