#!/bin/sh
# Checks all code with the Rust that Cargo.toml declares as the least. Debian's rustc-web provides it.
set -eu
least=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)

case $(/usr/bin/rustc --version 2>/dev/null) in
"rustc $least"*) ;;
*) sh packaging/apt.sh "rustc-web=$least*" "cargo-web=$least*" "libstd-rust-web-dev=$least*" ;;
esac
RUSTC=/usr/bin/rustc RUSTFLAGS="-D warnings" /usr/bin/cargo check --locked --all-targets --all-features \
    --keep-going --target-dir "${CARGO_TARGET_DIR:-target}/least"
