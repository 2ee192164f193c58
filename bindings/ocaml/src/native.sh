#!/bin/sh
# native.sh STATIC SHARED: copies the Rust libraries into dune's build folder, under these names. The
# Makefile says where the libraries are; under a plain `dune build`, this script has them built.
set -eu

if [ -z "${HFLCHECK_NATIVE:-}" ]; then
    manifest=$(cargo locate-project --message-format plain)
    HFLCHECK_ROOT=${manifest%/*}
    make -s -C "$HFLCHECK_ROOT" libraries PROFILE=release CARGO_TARGET_DIR=target
    HFLCHECK_NATIVE=$HFLCHECK_ROOT/target/native/release
fi
cp "$HFLCHECK_NATIVE/libhflcheck.a" "$1"
cp "$HFLCHECK_NATIVE/shared-library" "$2"
cp "$HFLCHECK_ROOT/include/hflcheck.h" .
echo "($(cat "$HFLCHECK_NATIVE/system-libs"))" >system-libs.sexp
