#!/usr/bin/env bash
# Runs the parsers' libFuzzer targets at once: all, or those named, such as landxml. Logs and
# findings go to build-fuzz/.
# usage: scripts/fuzz.sh [SECONDS [NAME...]]
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build fuzz
cmake --preset fuzz
cmake --build --preset fuzz

declare -A running
for target in build-fuzz/bin/*_fuzz; do
    name=$(basename "$target")
    [[ $# -lt 2 || " ${*:2} " == *" ${name%_fuzz} "* ]] || continue
    mkdir -p "build-fuzz/corpus/$name"
    "$target" -max_total_time="${1:-600}" -timeout=20 -dict=tests/fuzz/words.dict \
        -artifact_prefix="build-fuzz/$name-" "build-fuzz/corpus/$name" \
        tests/rules tests/fuzz/seeds scripts/templates 2>"build-fuzz/$name.log" &
    running[$name]=$!
done

status=0
for name in "${!running[@]}"; do
    wait "${running[$name]}" || status=1
    echo "$name: $(tail -n 1 "build-fuzz/$name.log")"
done
exit "$status"
