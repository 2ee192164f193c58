#!/usr/bin/env bash
# Installs the Debian packages that the tests need, if any are missing.
set -euo pipefail

missing=()
for need in cc:gcc c++:g++ readelf:binutils git:git pkg-config:pkg-config cmake:cmake \
    valgrind:valgrind ocamlopt:ocaml ocamlfind:ocaml-findlib dune:ocaml-dune opam:opam \
    rsync:rsync; do
    command -v "${need%%:*}" >/dev/null || missing+=("${need#*:}")
done
[ ${#missing[@]} -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
    echo "The tests need your system's equivalents of these Debian packages: ${missing[*]}" >&2
    exit 1
fi
echo "Installing ${missing[*]}"
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
[ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
# One unreachable source fails the update, although the others may have all that is needed.
"${apt[@]}" update || echo "apt-get update failed; going on with the lists at hand" >&2
"${apt[@]}" install -y --no-install-recommends "${missing[@]}"
