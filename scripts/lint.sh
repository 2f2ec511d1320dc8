#!/usr/bin/env bash
# usage: scripts/lint.sh [--quick | --tidy | --deep] [FILE]...
#   --quick  only clang-format, shellcheck, flake8 and mypy
#   --tidy   only clang-tidy, which reads a folder at a time
#   --deep   clang-tidy reads each file alone, and follows its paths, as it does for named files
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/packages.sh lint

mode=all
if [[ ${1-} == --@(quick|tidy|deep) ]]; then
    mode=${1#--}
    shift
fi
files=$(git ls-files --cached --others --exclude-standard -- "$@" |
    while read -r file; do [[ ! -e $file ]] || echo "$file"; done)

# Runs a command on the files that match some patterns: on PATTERN... -- COMMAND...
on() {
    local patterns=()
    while [[ $1 != -- ]]; do
        patterns+=(-e "$1")
        shift
    done
    shift
    { grep -E "${patterns[@]}" <<<"$files" || true; } | xargs -d '\n' --no-run-if-empty "$@"
}

if [[ $mode != tidy ]]; then
    on '\.[ch]pp$' -- clang-format-16 --dry-run --Werror
    on '\.sh$' '^\.ci/run$' '/corridor-shards$' -- shellcheck
    on '\.py$' -- /usr/bin/python3 -m flake8
    on '^(libcorridor|scripts|tools)/.*\.pyi?$' -- /usr/bin/python3 -m mypy
fi
if [[ $mode == quick ]]; then
    exit
fi

# Clang cannot read GCC's precompiled headers, so it has a list of commands of its own.
scripts/packages.sh build python test
unity=$([[ $mode == deep || $# -gt 0 ]] && echo OFF || echo ON)
cmake -S . -B build-lint -G Ninja -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON \
    -DCMAKE_UNITY_BUILD="$unity" >/dev/null
checks=()
if [[ $unity == ON ]]; then
    files=$(sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build-lint/compile_commands.json)
    checks=('--checks=-clang-analyzer-*,-bugprone-suspicious-include')
fi
# Huge pages spare clang-tidy most of its page faults.
export GLIBC_TUNABLES=glibc.malloc.hugetlb=1
on '\.c[px]{2}$' -- -n 1 -P "$(nproc)" clang-tidy-16 -p build-lint --quiet "${checks[@]}" 2>&1 |
    { grep -v ' warnings\? generated\.$' || true; }
