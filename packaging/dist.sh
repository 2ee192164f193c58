#!/usr/bin/env bash
# dist.sh NAME FOLDER: writes FOLDER/NAME.tar.gz, the tracked files with all crates beside them.
set -euo pipefail
name=$1 folder=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir -p "$scratch/$name/.cargo" "$folder"
git ls-files -z | tar -c --null --files-from=- | tar -x -C "$scratch/$name"
(cd "$scratch/$name" && "${CARGO:-cargo}" vendor --locked --quiet --respect-source-config vendor)
cat >"$scratch/$name/.cargo/config.toml" <<'END'
[source.crates-io]
replace-with = "vendored"

[source.vendored]
directory = "vendor"
END
tar -czf "$folder/$name.tar.gz" --sort=name --owner=0 --group=0 -C "$scratch" "$name"
echo "$folder/$name.tar.gz"
