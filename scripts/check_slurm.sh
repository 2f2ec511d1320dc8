#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, runs a batch through corridor-shards, kills a shard,
# resubmits, and compares the merge with an unsharded run. Needs root and a build in build/.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
"$root/scripts/packages.sh" example test slurm
export PATH=$root/build/bin:$PATH

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
finish() {
    scancel --name corridor 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
}
trap finish EXIT
cd "$work"

# Waits up to two minutes for a command to succeed.
await() {
    for _ in {1..600}; do
        if "$@" >/dev/null 2>&1; then
            return
        fi
        sleep 0.2
    done
    tail ./*.log >&2
    echo "gave up waiting for: $*" >&2
    return 1
}
node_is_idle() { [[ $(sinfo --noheader --format %t) == idle ]]; }
is_running() { [[ $(squeue --noheader --jobs "$1" --format %t) == R ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<EOF
ClusterName=corridor
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=16817
SlurmdPort=16818
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
EOF
mkdir state spool
mungekey --keyfile munge.key
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" >munged.log 2>&1 &
daemons+=($!)
await test -S munge.socket
# Slurm binds the address of the host's name, so the daemons get a name that means loopback.
for daemon in slurmctld slurmd; do
    unshare --uts sh -c "hostname localhost && exec $daemon -D" >"$daemon.log" 2>&1 &
    daemons+=($!)
done
await node_is_idle
if ss -Hltn '( sport = 16817 or sport = 16818 )' | awk '{print $4}' | grep -v '^127\.'; then
    echo "Slurm listens beyond loopback" >&2
    exit 1
fi

cp -r "$root/scripts/example" batch
make -s -C batch impact.tif >/dev/null
cd batch
batch=(corridor-anneal impact.tif --from start.gpkg --to end.gpkg --runs 3 --effort 0.5 -q)
listing() { ogr2ogr -f CSV -lco GEOMETRY=AS_WKT /vsistdout/ "$1" routes; }

submitted=$(corridor-shards 3 merged.gpkg "${batch[@]}")
victim=${submitted%,*}_2
await is_running "$victim"
scancel --signal KILL --full "$victim"
await queue_is_empty
[[ ! -e merged.gpkg && ! -e merged.gpkg.shards/2.gpkg ]]
before=$(stat -c %y merged.gpkg.shards/{1,3}.gpkg)

corridor-shards 3 merged.gpkg "${batch[@]}"
await queue_is_empty
[[ $(stat -c %y merged.gpkg.shards/{1,3}.gpkg) == "$before" ]]
"${batch[@]}" -o whole.gpkg
[[ $(listing merged.gpkg | wc -l) == 6 && $(listing merged.gpkg) == "$(listing whole.gpkg)" ]]
echo "Only the killed shard ran again, and the merge equals the unsharded run."
