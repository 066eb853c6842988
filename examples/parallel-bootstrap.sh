#!/usr/bin/env bash
# Bootstraps a rank regression in parts with GNU parallel, and merges them. The result is that of one run.
#
#   examples/parallel-bootstrap.sh FORMULA FILE [REPLICATES [PARTS [FOLDER]]]
#
# midrank must be on the PATH. To use other machines that share the folder, add --sshlogin below.
set -euo pipefail

formula=${1:?give a formula} file=${2:?give a CSV file} replicates=${3:-10000} parts=${4:-8} folder=${5:-parts}

ranges=() outputs=()
for ((k = 0; k < parts; k++)); do
  ranges+=("$((k * replicates / parts)):$(((k + 1) * replicates / parts))")
  outputs+=("$folder/part-$k.json")
done

mkdir -p "$folder"
# parallel already runs one job on each core, so a job starts no workers of its own.
parallel --quote --halt soon,fail=1 \
  midrank rank-regression "$formula" "$file" --bootstrap "$replicates" --workers 0 --range {1} --output {2} \
  ::: "${ranges[@]}" :::+ "${outputs[@]}"
midrank merge "${outputs[@]}"
