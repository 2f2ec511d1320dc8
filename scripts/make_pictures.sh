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

flags=(--headless --disable-gpu --disable-background-networking --hide-scrollbars)
((EUID != 0)) || flags+=(--no-sandbox)
# The first chart of one section of a page: chart PAGE SECTION HEIGHT
chart() {
    local others="body > :not(main), main > :not(#$2), #$2 > :not(.chart, :has(.chart)), h3"
    sed "s|</head>|<style>$others { display: none }</style>&|" "$1" >chart.html
    chromium "${flags[@]}" --user-data-dir="$work/browser" --window-size=1200,800 \
        --screenshot=page.png "file://$PWD/chart.html" 2>/dev/null
    gdal_translate -q -srcwin 0 20 1200 "$3" page.png "$2.png"
}
chart best.html long-section 562
chart report.html refusals 365

# Fewer dots and colours keep the repository small.
keep() {
    gdal_translate -q -r average -outsize 1200 0 "$1" small.tif
    rgb2pct.py small.tif few.tif >/dev/null
    gdal_translate -q --config GDAL_PAM_ENABLED NO -co ZLEVEL=9 few.tif "$root/docs/$2"
}
keep ../example/map.png example-map.png
keep long-section.png tutorial-section.png
keep risks.png tutorial-likelihood.png
keep refusals.png tutorial-refusals.png
