#!/usr/bin/env bash
# Runs the demo through a throw-away one-node Slurm, then locally, and compares the results.
# Arguments are further settings, such as "priors=[unimodal]" for a quicker trial.
# Needs root, `make setup`, and Debian's slurm-wlm, munge and iproute2. Not part of `make test`.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)

# In namespaces of their own, the daemons reach nothing but loopback and leave /etc as it is.
if [[ ${1:-} != --isolated ]]; then
    exec unshare --net --mount "$0" --isolated "$@"
fi
settings=("${@:2}")
ip link set lo up
ip address add 127.0.0.2/8 dev lo # without a second address, Slurm's name look-ups fail

work=$(mktemp -d)
chmod 755 "$work"
mkdir "$work"/{etc,state,spool,cluster,local}
trap 'kill $(jobs -p) 2>/dev/null; echo "Logs and results are in $work"' EXIT

# SLURM_CONF would not do: the executor removes such variables from its jobs.
mount --bind "$work/etc" /etc/slurm
cat >"$work/etc/slurm.conf" <<CONF
ClusterName=trial
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=8000
PartitionName=trial Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF

mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2>"$work/munge.log" &
for _ in {1..300}; do
    [[ -S $work/munge.socket ]] && break
    sleep 0.1
done
slurmctld -D 2>"$work/slurmctld.log" &
slurmd -D 2>"$work/slurmd.log" &
for _ in {1..30}; do
    [[ $(sinfo --noheader --format %t 2>/dev/null) == idle ]] && break
    sleep 1
done
sinfo

run() {
    (cd "$work/$1" && shift &&
        "$root/.venv/bin/snakemake" --snakefile "$root/Snakefile" --quiet rules "$@" \
            --config data=standin replicates=20 "${settings[@]}")
}
# This Slurm has no accounting database, so job states come from squeue.
run cluster --profile "$root/workflow/profiles/slurm" \
    --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5
run local --cores "$(nproc)"

diff --recursive "$work/cluster/results" "$work/local/results"
diff --recursive "$work/cluster/figures" "$work/local/figures"
echo "Identical: $(find "$work"/cluster/{results,figures} -type f | wc -l) files," \
    "from $(wc -l <"$work/jobs.txt") Slurm jobs."
