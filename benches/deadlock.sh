#!/usr/bin/env bash
# deadlock.sh COMMAND: checks one system of a million transitions for deadlock, as .aut and as .hes,
# and with the property as .mcf. It fails if .aut is slower than .hes, or if the .mcf formula costs
# more than the equation, beyond noise. The runs alternate, and the fastest of each kind counts.
set -euo pipefail
export LC_ALL=C
command=$1
states=250000 degree=4 labels=1000 runs=7

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
property=$scratch/equation.hes
echo '%HES Live = <*>\true \land [*]Live' >"$property"

# A ring makes every state reachable, and the other transitions lead far away.
awk -v states=$states -v degree=$degree -v labels=$labels 'BEGIN {
    srand(1)
    printf "des (0, %d, %d)\n", states * degree, states
    for (state = 0; state < states; state++)
        for (edge = 0; edge < degree; edge++)
            printf "(%d, \"a%d\", %d)\n", state, rand() * labels,
                edge ? rand() * states : (state + 1) % states
}' >"$scratch/system.aut"
"$command" convert "$property" --lts "$scratch/system.aut" >"$scratch/problem.hes"

# Appends the seconds that a check takes to the file named by the first argument.
measure() {
    local TIMEFORMAT=%R
    { time "$command" --threads 1 "${@:2}" >"$scratch/answer"; } 2>>"$scratch/$1"
    grep -qx 'result: satisfied' "$scratch/answer" || { echo "failed: a wrong verdict" >&2 && exit 1; }
}

for _ in $(seq $runs); do
    measure aut "$property" --lts "$scratch/system.aut"
    measure mcf examples/no_deadlock.mcf --lts "$scratch/system.aut"
    measure hes "$scratch/problem.hes"
done

fastest() { sort -n "$scratch/$1" | sed -n 1p; }
awk -v aut="$(fastest aut)" -v hes="$(fastest hes)" -v mcf="$(fastest mcf)" 'BEGIN {
    printf ".aut: %.3f s, .hes: %.3f s, .aut with the .mcf formula: %.3f s\n", aut, hes, mcf
    exit (aut > hes || mcf > 1.05 * aut)
}' || { echo "failed: .aut or .mcf is too slow" >&2 && exit 1; }
