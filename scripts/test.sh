#!/usr/bin/env bash
# Installs what is missing, builds in build/ and runs the tests. Arguments go to cmake.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build example python test
cmake -S . -B build -G Ninja -DBUILD_TESTING=ON ${PYTHON:+"-DCORRIDOR_PYTHON=$PYTHON"} "$@"
cmake --build build --parallel "$(nproc)" -- -k 0
ctest --test-dir build --parallel "$(nproc)" --output-on-failure
