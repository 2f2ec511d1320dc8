#!/usr/bin/env bash
# Prints the folder of a release's build. Unless CORRIDOR_RELEASE_BUILD names a ready one, the
# release is taken from git history and built in build-release/, which is kept between runs.
# usage: tests/release/build.sh [VERSION]    (by default, the latest in releases.txt)
set -euo pipefail
here=$(realpath "$(dirname "$0")")

commit=$(awk -v version="${1-}" '/^[0-9]/ && (version == "" || $1 == version) { commit = $2 }
                                 END { print commit }' "$here/releases.txt")
if [[ -z $commit ]]; then
    echo "$here/releases.txt has no release ${1-}" >&2
    exit 2
fi
if [[ -n ${CORRIDOR_RELEASE_BUILD-} ]]; then
    realpath -e "$CORRIDOR_RELEASE_BUILD"
    exit
fi
cd "$here/../.."
folder=$PWD/build-release/$commit
if [[ ! -d $folder/source ]]; then
    mkdir -p "$folder/unpacking"
    git archive "$commit" | tar -x -C "$folder/unpacking"
    mv "$folder/unpacking" "$folder/source"
fi
if [[ ! -e $folder/build/build.ninja ]]; then
    cmake -S "$folder/source" -B "$folder/build" -G Ninja -DBUILD_TESTING=OFF >&2
fi
cmake --build "$folder/build" --parallel "$(nproc)" >&2
echo "$folder/build"
