#!/bin/sh
# dist.sh NAME FOLDER: writes FOLDER/NAME.tar.gz, the tracked files with all crates beside them.
set -eu
name=$1 folder=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir -p "$scratch/source/.cargo" "$folder"
git ls-files -z >"$scratch/files"
xargs -0 sh -c 'tar -cf - "$@" | tar -xf - -C "$0"' "$scratch/source" <"$scratch/files"
(
    cd "$scratch/source"
    "${CARGO:-cargo}" vendor --locked --quiet --respect-source-config vendor
    printf '%s\n' '[source.crates-io]' 'replace-with = "vendored"' '' \
        '[source.vendored]' 'directory = "vendor"' >.cargo/config.toml
    # git sorts an archive and gives it no owner, for which each tar has other flags, or none. It must
    # ignore the crates' own attributes, since cargo checks every byte of them.
    git init -q
    mkdir -p .git/info
    echo '* -text -filter -ident -export-ignore -export-subst' >.git/info/attributes
    git add --force .
    git -c tar.umask=022 archive --prefix="$name/" -o ../archive.tar.gz "$(git write-tree)"
)
mv "$scratch/archive.tar.gz" "$folder/$name.tar.gz"
echo "$folder/$name.tar.gz"
