#!/bin/sh
# corpus.sh COMMAND FOLDER: checks every verdict that FOLDER/expected.tsv lists.
set -eu
command=$1 corpus=$2

runs=0 wrong=0
decide() {
    problem=$1 verdict=$2
    shift 2
    # The limit only keeps a regression from hanging the run.
    answer=$("$command" -t 120 "$@" "$corpus/$problem" </dev/null 2>&1) || true
    runs=$((runs + 1))
    if [ "$(printf '%s\n' "$answer" | grep '^result: ')" != "result: $verdict" ]; then
        echo "$problem $*: expected $verdict, but got '$answer'"
        wrong=$((wrong + 1))
    fi
}

{
    read -r _heading
    while IFS=$(printf '\t') read -r problem verdict _; do
        decide "$problem" "$verdict"
        case $problem in hes/*) decide "$problem" "$verdict" --engine saturation ;; esac
    done
} <"$corpus/expected.tsv"

echo "$((runs - wrong)) of $runs verdicts are right"
[ "$runs" -gt 0 ] && [ "$wrong" -eq 0 ]
