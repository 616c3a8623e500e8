#!/bin/sh
#SBATCH --job-name=cpt --cpus-per-task=1 --mem=4G --time=00:15:00
# As a Slurm job array, over the lines of a list of files or over seeds:
#   sbatch --array=1-$(wc -l < list.txt) slurm.sh FOLDER --list list.txt
#   sbatch --array=1-100 slurm.sh FOLDER --seeds FILE
# Task N writes FOLDER/N.json. Submit the array again to run only what is missing.
set -eu
folder=$1 task=$SLURM_ARRAY_TASK_ID
case $2 in
--list) file=$(sed -n "${task}p" "$3") seed=1 ;;
--seeds) file=$3 seed=$task ;;
*) echo "usage: slurm.sh FOLDER --list LIST | --seeds FILE" >&2 && exit 2 ;;
esac
[ ! -s "$folder/$task.json" ] || exit 0
mkdir -p "$folder"
export OPENBLAS_NUM_THREADS="${SLURM_CPUS_PER_TASK:-1}"
# A result gets its name only once it is whole. Two runs of one task do not share a file.
part=$folder/$task.${SLURM_JOB_ID:-$$}.part
cpt check --json --quiet --seed "$seed" -- "$file" >"$part" || case $? in 1 | 3) ;; *) exit 2 ;; esac
mv "$part" "$folder/$task.json" || [ -s "$folder/$task.json" ]
rm -f "$folder/$task".*part
