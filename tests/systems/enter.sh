#!/usr/bin/env bash
# Runs a command in a tree, with the public data read-only. check_systems.sh calls this as the
# first process of new mount and process namespaces, which take the mounts away again.
# usage: enter.sh TREE DATA COMMAND...
set -euo pipefail
if (($$ != 1)); then
    echo "enter.sh would leave its mounts behind. Run scripts/check_systems.sh." >&2
    exit 2
fi
tree=$1 data=$2
shift 2

mount --bind "$tree" "$tree" # so that the tree's root is in its own table of mounts
mount -t proc proc "$tree/proc"
mount --rbind /dev "$tree/dev"
mount --rbind /sys "$tree/sys"
if [[ -d $data ]]; then
    mkdir -p "$tree/data"
    mount --bind -o ro "$data" "$tree/data"
elif [[ -d $tree/data ]]; then
    rmdir "$tree/data"
fi
cp --remove-destination /etc/{hosts,resolv.conf} "$tree/etc"

# No exec: as a namespace's first process, the command would not get signals such as Ctrl-C.
chroot "$tree" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 TERM="${TERM:-dumb}" \
    ${http_proxy:+"http_proxy=$http_proxy"} DEBIAN_FRONTEND=noninteractive CORRIDOR_DATA=/data \
    "$@"
