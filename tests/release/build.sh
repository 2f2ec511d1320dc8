#!/usr/bin/env bash
# Prints the folder of the release's build. Unless CORRIDOR_RELEASE_BUILD names a ready one, the
# release is taken from git history and built in build-release/, which is kept between runs.
set -euo pipefail
release=8850e63

if [[ -n ${CORRIDOR_RELEASE_BUILD-} ]]; then
    realpath -e "$CORRIDOR_RELEASE_BUILD"
    exit
fi
cd "$(dirname "$0")/../.."
folder=$PWD/build-release/$release
if [[ ! -d $folder/source ]]; then
    mkdir -p "$folder/unpacking"
    git archive "$release" | tar -x -C "$folder/unpacking"
    mv "$folder/unpacking" "$folder/source"
fi
if [[ ! -e $folder/build/build.ninja ]]; then
    cmake -S "$folder/source" -B "$folder/build" -G Ninja -DBUILD_TESTING=OFF >&2
fi
cmake --build "$folder/build" --parallel "$(nproc)" >&2
echo "$folder/build"
