#!/bin/bash
# Starts Slurm on this machine, runs examples/batches/slurm.sh as a job array, kills a task, and resumes.
# The daemons live in namespaces of their own: their network is a loopback alone, and they end with this script.
set -euo pipefail
if [ "${1:-}" != inside ]; then
  # shellcheck disable=SC2046 # nothing, for root
  exec $([ "$(id -u)" = 0 ] || echo sudo) unshare --net --uts --pid --mount-proc --kill-child "$0" inside
fi

root=$(cd "$(dirname "$0")/.." && pwd) folder=$(mktemp -d) tasks=8 victim=3
export PATH=$root/build:$PATH:/usr/sbin SLURM_CONF=$folder/slurm.conf
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$folder"' EXIT
trap 'exit 130' INT TERM
cd "$folder"

fail() {
  echo "slurm.sh: $1" >&2
  tail -n 15 ./*.log slurm-*.out >&2 || true
  exit 1
}

await() {
  for _ in $(seq 600); do
    if eval "$2"; then return; fi
    sleep 0.2
  done
  fail "gave up waiting until $1"
}

start_slurm() {
  hostname localhost
  ip link set lo up
  ip address add 127.0.0.2/8 dev lo # getaddrinfo wants an address besides 127.0.0.1
  chmod 755 .
  cat >slurm.conf <<END
ClusterName=cpt
SlurmctldHost=localhost
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost CPUs=2 RealMemory=8192
PartitionName=all Nodes=localhost Default=YES
END
  mungekey --create --keyfile=munge.key
  munged --foreground --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
    --pid-file="$folder/munged.pid" --seed-file="$folder/munged.seed" >munged.log 2>&1 &
  await "munged listens" '[ -S munge.socket ]'
  slurmctld -D >slurmctld.log 2>&1 &
  slurmd -D >slurmd.log 2>&1 &
  await "the node is idle" '[ "$(sinfo -h -o %t 2>/dev/null)" = idle ]'
  echo "$(sinfo --version) listens on $(ss -Hltn | awk '{print $4}' | xargs)"
}

submit() {
  sbatch --parsable --array="1-$tasks" "$root/examples/batches/slurm.sh" out "$@"
}

await_all() {
  await "the array has ended" '[ -z "$(squeue -h)" ]'
}

results() {
  stat -c '%n %i %y' out/*.json
}

start_slurm
cpt -e "for i = 1, $tasks do (cpt.gallery.random(3, 6, 5, {seed = i}) * (i % 2 * 2 - 1)):save('in ' .. i .. '.tns') end"
seq -f 'in %g.tns' $tasks >list.txt

# The victim's input is a pipe, so that it is in the middle of its work when it is killed.
mv "in $victim.tns" held.tns && mkfifo "in $victim.tns"
job=$(submit --list list.txt)
await "task $victim has begun" "compgen -G 'out/$victim.*part' >/dev/null"
scancel --signal=KILL --full "${job}_$victim"
await_all
results >before.txt
[ ! -e out/$victim.json ] && [ "$(wc -l <before.txt)" = $((tasks - 1)) ] || fail "the kill cost more or less than one result"
echo "task $victim was killed, and the other $((tasks - 1)) have their results"

# Twice at once, as an impatient user might.
mv held.tns "in $victim.tns"
submit --list list.txt >/dev/null && submit --list list.txt >/dev/null
await_all
results | grep -v "^out/$victim.json" | cmp -s - before.txt || fail "a finished task ran again"
[ "$(cat out/* | wc -l)" = $tasks ] && [ "$(find out -type f | wc -l)" = $tasks ] || fail "out/ has $(ls out)"
for task in $(seq $tasks); do
  cpt verify "in $task.tns" "out/$task.json" >/dev/null || fail "result $task does not hold"
done
echo "after the resume: $tasks results, each once, and each verified"

rm -r out
submit --seeds "in 1.tns" >/dev/null
await_all
[ "$(grep -oh '"seed":[0-9]*' out/*.json | sort -u | wc -l)" = $tasks ] || fail "the seeds are not all there"
echo "an array over $tasks seeds has them all"

scontrol shutdown
await "Slurm has stopped" '[ -z "$(ss -Hltn)" ]'
echo "Slurm has stopped"
