#!/usr/bin/env bash
# Makes the pictures in docs/ from the example. CORRIDOR_BUILD names a ready build; otherwise build/.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
"$root/scripts/packages.sh" example
PATH=$(realpath "${CORRIDOR_BUILD:-$root/build}")/bin:$PATH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$root"/scripts/example/{Makefile,*.csv,*.py} "$work"
cd "$work"
make

# Fewer dots and colours keep the repository small.
keep() {
    gdal_translate -q -r average -outsize 60% 60% "$1" small.tif
    rgb2pct.py small.tif few.tif >/dev/null
    gdal_translate -q --config GDAL_PAM_ENABLED NO -co ZLEVEL=9 few.tif "$root/docs/$2"
}
keep map.png example-map.png
