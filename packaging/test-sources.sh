#!/bin/sh
# Tries the ways in that begin with the source: cargo, and opam on the archive of `make dist`. They run
# on the tree as it is now, and none may write into it. The argument is a folder for cargo's output.
set -eu
cargo=${CARGO:-cargo}
export CARGO_TARGET_DIR=$1 CARGO_PROFILE_DEV_DEBUG=false
unset MAKEFLAGS
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2 && return 1; }; }

mkdir "$scratch/source"
# A folder with a CACHEDIR.TAG holds cargo's output.
find . \( -name .git -o -name target -o -name _build -o -path ./fuzz/corpus \) -prune \
    -o -type d -exec sh -c 'test -f "$1/CACHEDIR.TAG"' sh {} \; -prune \
    -o -type f -exec sh -c 'tar -cf - "$@" | tar -xf - -C "$0"' "$scratch/source" {} +
cd "$scratch/source"
git init -q
git add .
git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm Snapshot

"$cargo" package --locked --quiet
"$cargo" install --locked --quiet --debug --root "$scratch/root" --git "file://$PWD"
test "$("$scratch/root/bin/hflcheck" examples/file_protocol.hes)" = "result: satisfied"

"$cargo" new --quiet --vcs none "$scratch/user"
cp examples/embed.rs "$scratch/user/src/main.rs"
(cd "$scratch/user" && "$cargo" add --quiet hflcheck --path ../source --no-default-features)
test "$(cd "$scratch/user" && "$cargo" run --quiet | sed -n 1p)" = unsatisfied
echo "ok: cargo package, cargo install --git and cargo add"

archive=$(make -s dist CARGO_TARGET_DIR="$scratch/dist")
test -z "$(git status --porcelain)"

# A repository that says only that the system has the compiler, dune and Rust.
export OPAMROOT=$scratch/opam OPAMYES=1 OPAMROOTISOK=1
for package in ocaml."$(ocamlopt -version)" dune."$(dune --version)" conf-rust.1; do
    mkdir -p "$scratch/repository/packages/${package%%.*}/$package"
    echo 'opam-version: "2.0"' >"$scratch/repository/packages/${package%%.*}/$package/opam"
done
echo 'opam-version: "2.0"' >"$scratch/repository/repo"
test -z "$(opam lint --short hflcheck.opam)"
# Not every container allows opam's sandbox. So cargo is denied the network and its cache here instead.
quietly opam init --bare --no-setup --disable-sandboxing system "$scratch/repository"
quietly opam switch create system --empty
unset CARGO_TARGET_DIR
quietly env CARGO_HOME="$scratch/no-crates" CARGO_NET_OFFLINE=true PROFILE=dev \
    opam pin add hflcheck "file://$archive"
cp examples/embed.ml "$scratch"
cd "$scratch"
OCAMLPATH=$(opam var lib) ocamlfind ocamlopt -package hflcheck -linkpkg embed.ml -o embed
test "$(./embed)" = satisfied
echo "ok: make dist and opam"
