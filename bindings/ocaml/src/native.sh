#!/usr/bin/env bash
# Copies the Rust library into dune's build folder, under the names that OCaml expects. The Makefile
# says where that library is; under a plain `dune build`, this script has it built.
set -euo pipefail

if [ -z "${HFLCHECK_NATIVE:-}" ]; then
    HFLCHECK_ROOT=$(dirname "$(cargo locate-project --message-format plain)")
    make -s -C "$HFLCHECK_ROOT" libraries PROFILE=release CARGO_TARGET_DIR=target
    HFLCHECK_NATIVE=$HFLCHECK_ROOT/target/native/release
fi
cp "$HFLCHECK_NATIVE/libhflcheck.a" libhflcheck_rust.a
cp "$HFLCHECK_NATIVE/libhflcheck.so" dllhflcheck_rust.so
cp "$HFLCHECK_ROOT/include/hflcheck.h" .
echo "($(cat "$HFLCHECK_NATIVE/system-libs"))" >system-libs.sexp
