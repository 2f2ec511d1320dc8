#!/usr/bin/env bash
# Runs the command lines of tests/release/cases under each release and under today's build, and
# fails on any difference that tests/release/meant.txt does not explain.
# usage: scripts/check_release.sh [--release VERSION] [--list] [--messages] [--keep] [PATTERN]...
# CORRIDOR_BUILD and, with --release, CORRIDOR_RELEASE_BUILD name ready builds, which are used as
# they are.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")

"$root/scripts/packages.sh" build example
if [[ -z ${CORRIDOR_BUILD-} ]]; then
    CORRIDOR_BUILD=$root/build
    [[ -e $CORRIDOR_BUILD/CMakeCache.txt ]] || cmake -S "$root" -B "$CORRIDOR_BUILD" -G Ninja
    cmake --build "$CORRIDOR_BUILD" --parallel "$(nproc)"
fi
exec /usr/bin/python3 "$root/tests/release/check_release.py" "$CORRIDOR_BUILD" "$@"
