#!/usr/bin/env bash
# Installs what is missing, and builds the Debian package in build-package/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build package
cmake -S . -B build-package -G Ninja -DBUILD_TESTING=OFF -DCMAKE_INSTALL_PREFIX=/usr \
    -DCMAKE_SKIP_INSTALL_RPATH=ON
cmake --build build-package --parallel "$(nproc)"
umask 022
cpack --config build-package/CPackConfig.cmake
