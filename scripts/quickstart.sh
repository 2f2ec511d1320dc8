#!/usr/bin/env bash
# Installs what is missing, builds the tools in build/ and runs the example in build/example/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build example
if [[ ! -f build/build.ninja ]]; then
    cmake -S . -B build -G Ninja -DBUILD_TESTING=OFF
fi
cmake --build build --parallel "$(nproc)"

export PATH="$PWD/build/bin:$PATH"
mkdir -p build/example
cp scripts/example/{Makefile,*.csv,*.ini,*.py} build/example/
make --no-print-directory -C build/example

echo
corridor-stats build/example/{cost.tif,routes.gpkg} --settings build/example/line.ini \
    --format brief
echo "The report is $PWD/build/example/report.html"
echo "The tools are in $PWD/build/bin"
