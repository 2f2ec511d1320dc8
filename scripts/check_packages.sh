#!/usr/bin/env bash
# From a fresh clone of the last commit, installs Corridor into a new prefix and then as Debian
# packages, and uses each from outside the checkout. The packages are removed again.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build example python package
if dpkg-query -W -f '${db:Status-Status}' corridor 2>/dev/null | grep -qx installed; then
    echo "The package corridor is installed, and this check would remove it." >&2
    exit 1
fi
as_root=()
if ((EUID != 0)); then
    as_root=(sudo)
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# usage: try_installation PREFIX
try_installation() (
    export PATH=$1/bin:/usr/bin:/bin
    cp -r "$1/share/corridor/example" "$work/example"
    cd "$work/example"
    make --silent
    [[ -s report.html ]]
    /usr/bin/python3 -B -W error::UserWarning job.py
    [[ -s python-report.html ]]
    [[ $(man -w corridor-anneal) == "$1"/share/man/* ]]
    man corridor-anneal | grep -c -- --max-overlap >/dev/null

    cmake -S "$work/consumer" -B consumer -DCMAKE_PREFIX_PATH="$1" >/dev/null
    cmake --build consumer >/dev/null
    cost=$(consumer/consumer impact.tif 485000 2142000 495000 2147000)
    corridor-dijkstra impact.tif --from 485000,2142000 --to 495000,2147000 -o same.gpkg 2>&1 |
        grep -F "cost $cost"
    consumer/designs "$1/share/corridor/templates/road-facility.csv" designs.png | grep -c ^level
    rm -r "$work/example"
    echo "The installation in $1 works."
)

git clone --quiet "file://$PWD" "$work/clone"
cd "$work/clone"
cmake -S . -B build -G Ninja -DBUILD_TESTING=OFF -DCMAKE_INSTALL_PREFIX="$work/prefix" >/dev/null
cmake --build build --parallel "$(nproc)" --target install >/dev/null
scripts/package.sh >/dev/null
cp -r build-package/*corridor_*.deb tests/consumer "$work"
cd "$work"
rm -rf clone

PYTHONPATH=$(echo "$work"/prefix/lib/python3*/dist-packages) try_installation "$work/prefix"
rm -r prefix

dpkg-deb --info corridor_*.deb
dpkg-deb --info python3-corridor_*.deb
trap 'rm -rf "$work"; "${as_root[@]}" dpkg --purge python3-corridor corridor' EXIT
"${as_root[@]}" apt-get install -y -qq --no-install-recommends ./*corridor_*.deb
try_installation /usr
