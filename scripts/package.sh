#!/usr/bin/env bash
# Installs what is missing, and builds the Debian packages corridor and python3-corridor in
# build-package/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build python package
cmake -S . -B build-package -G Ninja -DBUILD_TESTING=OFF -DCMAKE_INSTALL_PREFIX=/usr \
    -DCMAKE_SKIP_INSTALL_RPATH=ON -DCORRIDOR_PYTHON_MODULE=ON
cmake --build build-package --parallel "$(nproc)"
umask 022
cpack --config build-package/CPackConfig.cmake
