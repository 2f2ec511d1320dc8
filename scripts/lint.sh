#!/usr/bin/env bash
# Checks the named files, or else every file. clang-tidy needs a configured build/.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/packages.sh lint

# Runs a command on the files that match some patterns: on PATTERN... -- COMMAND...
on() {
    local patterns=()
    while [[ $1 != -- ]]; do
        patterns+=(-e "$1")
        shift
    done
    shift
    { grep -E "${patterns[@]}" <<<"$files" || true; } | xargs --no-run-if-empty "$@"
}

# Huge pages spare clang-tidy most of its page faults.
export GLIBC_TUNABLES=glibc.malloc.hugetlb=1
files=$(git ls-files --cached --others --exclude-standard -- "$@")
on '\.[ch]pp$' -- clang-format-16 --dry-run --Werror
on '\.sh$' '^\.ci/run$' '/corridor-shards$' -- shellcheck
on '\.py$' -- /usr/bin/python3 -m flake8
on '^(scripts|tools)/.*\.py$' -- /usr/bin/python3 -m mypy
on '\.cpp$' -- -n 1 -P "$(nproc)" clang-tidy-16 -p build --quiet 2>&1 |
    { grep -v ' warnings\? generated\.$' || true; }
