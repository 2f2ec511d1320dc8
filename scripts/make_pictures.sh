#!/usr/bin/env bash
# Makes the pictures in docs/ from the example and the tutorial.
# CORRIDOR_BUILD names a ready build; otherwise build/.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
"$root/scripts/packages.sh" example test
PATH=$(realpath "${CORRIDOR_BUILD:-$root/build}")/bin:$PATH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/example" "$work/tutorial"
cp "$root"/scripts/example/{Makefile,*.csv,*.ini,*.py} "$work/example"
cp "$work"/example/* "$work/tutorial"
make -C "$work/example"
cd "$work/tutorial"
awk '/^```/ { inside = /sh$/; next } inside' "$root/docs/tutorial.md" | bash -eu

# The page, with nothing shown but one chart.
sed 's|</head>|<style>body > :not(#refusals), #refusals > :not(.chart) { display: none }</style>&|' \
    report.html >chart.html
flags=(--headless --disable-gpu --disable-background-networking --hide-scrollbars)
((EUID != 0)) || flags+=(--no-sandbox)
chromium "${flags[@]}" --user-data-dir="$work/browser" --window-size=1200,600 \
    --screenshot=page.png "file://$PWD/chart.html" 2>/dev/null
gdal_translate -q -srcwin 0 20 1200 360 page.png chart.png

# Fewer dots and colours keep the repository small.
keep() {
    gdal_translate -q -r average -outsize 1200 0 "$1" small.tif
    rgb2pct.py small.tif few.tif >/dev/null
    gdal_translate -q --config GDAL_PAM_ENABLED NO -co ZLEVEL=9 few.tif "$root/docs/$2"
}
keep ../example/map.png example-map.png
keep best.png tutorial-best.png
keep risks.png tutorial-likelihood.png
keep chart.png tutorial-refusals.png
