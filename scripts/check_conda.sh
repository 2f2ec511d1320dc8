#!/usr/bin/env bash
# From the last commit, installs Corridor in the two ways that need conda-forge, and runs the
# example's job with each from outside the checkout. It needs micromamba.
# usage: scripts/check_conda.sh [conda] [pip]
#   conda  builds the conda package, and installs it in a new environment
#   pip    has pip install the module from a git URL, against this system's GDAL
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v micromamba >/dev/null; then
    echo "This check needs micromamba. Install it, and run this again." >&2
    exit 1
fi
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "file://$checkout" "$work/clone"
cd "$work"

# usage: environment NAME [OPTION | PACKAGE]...
environment() {
    micromamba create --yes --override-channels --prefix "$work/$1" "${@:2}" \
        --channel conda-forge >/dev/null
}

try_conda() (
    environment builder rattler-build
    builder/bin/rattler-build build --recipe clone/packaging/conda --channel conda-forge \
        --output-dir channel
    environment user --channel "$work/channel" corridor make
    rm -r builder channel
    cp -r user/share/corridor/example conda-example
    cd conda-example
    # Only the example's landscape needs GDAL's bindings. The package must work without them.
    environment landscape gdal
    micromamba run --prefix "$work/landscape" python make_landscape.py
    micromamba run --prefix "$work/user" sh -ec \
        'make --silent; python -W error::UserWarning job.py'
    [[ -s report.html && -s python-report.html && -s $work/user/share/man/man1/corridor-anneal.1 ]]
    echo "The conda package works."
)

try_pip() (
    "$checkout/scripts/packages.sh" build example python package
    /usr/bin/python3 -m venv --system-site-packages venv
    # Only the backend comes from conda-forge, and it is pure Python.
    version=$(venv/bin/python -c 'import sysconfig; print(sysconfig.get_python_version())')
    environment backend "python=$version" scikit-build-core
    PYTHONPATH=$work/backend/lib/python$version/site-packages CMAKE_BUILD_PARALLEL_LEVEL=$(nproc) \
        venv/bin/python -m pip install --no-build-isolation --no-index "git+file://$checkout"
    rm -r backend
    cp -r clone/scripts/example pip-example
    cd pip-example
    ../venv/bin/python make_landscape.py
    ../venv/bin/python -W error::UserWarning job.py
    [[ -s python-report.html ]]
    [[ $(../venv/bin/python -c 'import corridor; print(corridor.__file__)') == "$work"/venv/* ]]
    echo "The module that pip installed works."
)

(($# > 0)) || set -- conda pip
for way in "$@"; do
    "try_$way"
done
