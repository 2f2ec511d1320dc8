#!/usr/bin/env bash
# Installs the Debian packages of the named groups that are missing. Where there is no apt, says
# what the groups need, and fails only if a program or a Python module is absent.
# usage: scripts/packages.sh GROUP...
set -euo pipefail

declare -A groups=(
    [build]="g++ cmake ninja-build make pkg-config libgdal-dev libgeos-dev libhwy-dev libfmt-dev
             libboost-program-options-dev libexpat1-dev libcairo2-dev nlohmann-json3-dev
             libicu-dev libjs-leaflet zlib1g-dev"
    [example]="python3-gdal python3-numpy"
    [python]="python3-dev python3-numpy pybind11-dev"
    [test]="libgtest-dev gdal-bin python3-pytest python3-scipy python3-shapely python3-pyproj
            python3-openpyxl python3-ezdxf python3-fluids libxml2-utils mandoc zsh chromium
            chromium-driver python3-selenium poppler-utils python3-geopandas python3-rasterio mypy"
    [package]="git dpkg-dev file man-db python3-venv"
    [qgis]="qgis python3-qgis qgis-providers"
    [fuzz]="clang-16 libclang-rt-16-dev"
    [clang]="clang"
    [systems]="git debootstrap debian-archive-keyring rsync"
    [lint]="git clang-format-16 clang-tidy-16 shellcheck flake8 mypy python3-numpy"
    [slurm]="slurm-wlm munge iproute2"
    [benchmark]="time grass-core python3-skimage python3-scipy python3-matplotlib gdal-bin"
)

# For other systems: what a group is in common words, and the parts that CMake does not look for.
declare -A in_words=(
    [build]="GCC 12 or Clang 16, CMake 3.25, Ninja, make, pkg-config, Leaflet 1 and, with their
    headers, GDAL 3.6, GEOS 3.11, Boost.Program_options 1.74, fmt 9, Highway 1.0.3,
    nlohmann/json 3.11, Expat, ICU, zlib and Cairo, or later versions"
    [example]="Python 3 with NumPy and GDAL's bindings"
    [python]="for the Python module, which is optional: Python 3.10 with its headers, and pybind11 2.10"
    [test]="GoogleTest, GDAL's programs, Poppler's, mandoc, xmllint, zsh, Chromium with its driver
    and, for Python, pytest, SciPy, Shapely, pyproj, openpyxl, ezdxf, fluids, Selenium, GeoPandas, rasterio
    and mypy"
)
declare -A programs=([build]="${CXX:-c++} cmake ninja make pkg-config"
                     [test]="gdalinfo pdftotext mandoc xmllint zsh")
declare -A modules=([example]="numpy osgeo.gdal"
                    [test]="pytest scipy shapely pyproj openpyxl ezdxf fluids selenium geopandas rasterio mypy")

check_without_apt() {
    local python=${PYTHON:-/usr/bin/python3} absent=() group name
    echo "There is no apt here, so nothing is installed for you. This needs:" >&2
    for group in "$@"; do
        echo "  - ${in_words[$group]:-"what Debian calls ${groups[$group]}"}" >&2
        for name in ${programs[$group]:-}; do
            [[ $name == -* ]] || command -v "$name" >/dev/null || absent+=("$name")
        done
        for name in ${modules[$group]:-}; do
            "$python" -c "import $name" 2>/dev/null ||
                absent+=("$name, for $python (PYTHON names another Python)")
        done
    done
    if ((${#absent[@]} > 0)); then
        echo "Install these, and run this again:" >&2
        printf '  - %s\n' "${absent[@]}" >&2
        return 1
    fi
    echo "Going on. CMake will name any library that is missing." >&2
}

for group in "$@"; do
    : "${groups[$group]:?"there is no such group"}"
done
if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    check_without_apt "$@"
    exit
fi

missing=()
for group in "$@"; do
    for package in ${groups[$group]}; do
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
