#!/bin/sh
# Installs the Debian packages that the tests need, if any are missing. On other systems it only names them.
set -eu

set --
for need in cc:gcc c++:g++ nm:binutils git:git pkg-config:pkg-config cmake:cmake \
    ocamlopt:ocaml ocamlfind:ocaml-findlib dune:ocaml-dune opam:opam rsync:rsync \
    ${VALGRIND:+valgrind:valgrind}; do
    command -v "${need%%:*}" >/dev/null || set -- "$@" "${need#*:}"
done
[ $# -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
    echo "The tests need your system's equivalents of these Debian packages: $*" >&2
    exit 1
fi
sh packaging/apt.sh "$@"
