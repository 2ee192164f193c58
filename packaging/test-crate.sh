#!/usr/bin/env bash
# Checks that `cargo package` and `cargo install --git` work on the tree as it is now, and that
# neither build writes into it. The argument is a folder for cargo's output.
set -euo pipefail
cargo=${CARGO:-cargo}
# Nothing here runs for long, so optimising would only slow the two builds.
export CARGO_TARGET_DIR=$1 CARGO_PROFILE_DEV_OPT_LEVEL=0
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir "$scratch/source"
tar -c --exclude-vcs --exclude-caches-all --exclude=target --exclude=_build --exclude=./fuzz/corpus . \
    | tar -x -C "$scratch/source"
cd "$scratch/source"
git init -q
git add .
git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm Snapshot

"$cargo" package --locked --quiet
"$cargo" install --locked --quiet --debug --root "$scratch/root" --git "file://$PWD" hflcheck
test "$("$scratch/root/bin/hflcheck" examples/file_protocol.hes)" = "result: satisfied"
test -z "$(git status --porcelain)"
echo "ok: cargo package and cargo install --git"
