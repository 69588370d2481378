#!/usr/bin/env bash
# Reruns the thesis's two experiments, with lns beside them: thesis SOLOMON_FOLDER OUT_FOLDER [SECONDS [REPLICATES]]
set -euo pipefail
solomon=$1 out=$2 seconds=${3:-2} replicates=${4:-6}
freshroute=${FRESHROUTE:-freshroute}
mkdir -p "$out"
seed=0

study() {
    local case=$1 algorithms=$2 sizes=$3 bases=$4
    for size in $sizes; do
        for base in $bases; do
            seed=$((seed + 1))
            "$freshroute" generate "$solomon/$base.txt" --case "$case" --customers "$size" --seed $seed -o "$out/case$case-$base-$size.json"
        done
    done
    "$freshroute" experiment "$out/case$case"-*.json --algorithms "$algorithms" --replicates "$replicates" --time "$seconds" --out "$out/case$case"
}

study 1 genetic,pso,chromatic,n1,lns "10 50 100" "C101 R101 RC101"
study 2 genetic,chromatic,n2,lns "50 100" "C101 C201 R101 RC101"
