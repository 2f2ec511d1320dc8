#!/usr/bin/env bash
# Builds and tests the checkout in a debootstrap tree of a Debian suite, with warnings as errors,
# and checks that the example's routes there are those of this machine's build/.
# usage: scripts/check_systems.sh [--clang] SUITE [COMMAND...]
# SUITE is bookworm, trixie or sid. A COMMAND is run in the tree's copy in place of the check.
# Trees and their builds take some 3 GB each, and are kept in CORRIDOR_SYSTEMS for the next run.
set -euo pipefail
cd "$(dirname "$0")/.."

fail() {
    echo "check_systems.sh: $1" >&2
    exit "${2:-1}"
}

cc=gcc cxx=g++ groups=(build example python test)
if [[ ${1:-} == --clang ]]; then
    cc=clang cxx=clang++ groups+=(clang)
    shift
fi
suite=${1:-}
if [[ ! $suite =~ ^[a-z]+$ ]]; then
    fail "name a suite: [--clang] bookworm|trixie|sid [COMMAND...]" 2
fi
shift

tree=$(realpath -m "${CORRIDOR_SYSTEMS:-/var/cache/corridor-systems}/$suite")
copy=/src/corridor-$cc
data=$(realpath -m "${CORRIDOR_DATA:-../shared/data}")
as_root=()
if ((EUID != 0)); then
    as_root=(sudo)
fi

# Mounts and processes end with their namespaces, however the command ends.
isolated() {
    "${as_root[@]}" unshare --mount --propagation private --pid --fork --kill-child "$@"
}

in_tree() {
    isolated tests/systems/enter.sh "$tree" "$data" env -C "$copy" CC=$cc CXX=$cxx "$@"
}

make_tree() {
    local mirror
    "${as_root[@]}" apt-get update -qq
    # shellcheck disable=SC2016 # apt expands it
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    [[ -n $mirror ]] || fail "apt's sources name no Debian mirror. Run this on Debian."
    "${as_root[@]}" mkdir -p "$tree"
    isolated debootstrap --force-check-gpg --variant=minbase "$suite" "$tree" "$mirror" ||
        fail "$suite cannot be had from this machine's mirror, for the reason above."
    "${as_root[@]}" touch "$tree/.bootstrapped"
}

# The tree uses this machine's mirror on this machine's terms: its proxy, and its checks of dates.
copy_apt_settings() {
    apt-config dump Acquire::{http::Proxy,https::Proxy,Check-Valid-Until,Check-Date} |
        "${as_root[@]}" tee "$tree/etc/apt/apt.conf.d/90host" >/dev/null
}

# Only files whose contents changed get a new time, so the tree's build stays incremental.
copy_checkout() {
    mkdir "$work/checkout"
    git ls-files -z --cached --others --exclude-standard |
        rsync --archive --from0 --files-from=- --ignore-missing-args . "$work/checkout"
    "${as_root[@]}" rsync --recursive --links --perms --checksum --delete --mkpath \
        --exclude=/build "$work/checkout/" "$tree$copy"
}

scripts/packages.sh systems
isolated true || fail "this machine allows no mount namespace. Run this outside a container."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
[[ -e $tree/.bootstrapped ]] || make_tree
copy_apt_settings
copy_checkout
if (($# > 0)); then
    in_tree "$@"
    exit
fi

in_tree apt-get update -qq
in_tree apt-get dist-upgrade -y -qq
in_tree scripts/packages.sh "${groups[@]}"
in_tree apt-get clean
in_tree scripts/test.sh -DCORRIDOR_WARNINGS_AS_ERRORS=ON
in_tree scripts/quickstart.sh
exec 9<scripts/quickstart.sh && flock 9 # checks of other suites share build/example
scripts/quickstart.sh >"$work/log" 2>&1 || fail "the example fails here: $(cat "$work/log")"
"${PYTHON:-/usr/bin/python3}" -B tests/systems/same_routes.py \
    build/example "$tree$copy/build/example"
echo "$suite passes, with $(in_tree $cxx --version | sed -n 1p) and $(in_tree gdalinfo --version)."
