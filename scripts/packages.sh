#!/usr/bin/env bash
# Installs the Debian packages of the named groups that are missing.
# usage: scripts/packages.sh GROUP...
set -euo pipefail

declare -A groups=(
    [build]="g++ cmake ninja-build make pkg-config libgdal-dev libgeos-dev libhwy-dev libfmt-dev
             libboost-program-options-dev libexpat1-dev libcairo2-dev nlohmann-json3-dev
             libjs-leaflet"
    [example]="python3-gdal python3-numpy"
    [test]="libgtest-dev gdal-bin python3-pytest python3-scipy python3-shapely python3-pyproj
            python3-openpyxl mandoc zsh chromium chromium-driver python3-selenium"
    [package]="git dpkg-dev file man-db"
    [qgis]="qgis python3-qgis qgis-providers"
    [fuzz]="clang libclang-rt-dev"
    [lint]="git clang-format-16 clang-tidy-16 shellcheck flake8 mypy"
    [slurm]="slurm-wlm munge iproute2"
    [benchmark]="time grass-core python3-skimage python3-scipy python3-matplotlib gdal-bin"
)

missing=()
for group in "$@"; do
    for package in ${groups[$group]:?"there is no such group"}; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
            missing+=("$package")
        fi
    done
done
if ((${#missing[@]} == 0)); then
    exit 0
fi

as_root=()
if ((EUID != 0)); then
    as_root=(sudo)
fi
echo "Installing ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
