#!/usr/bin/env bash
# Checks all code with the Rust that Cargo.toml declares as the least. Debian's rustc-web provides it.
set -euo pipefail
least=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)

if [[ $(/usr/bin/rustc --version 2>/dev/null) != "rustc $least"* ]]; then
    apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    [ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
    "${apt[@]}" update || echo "apt-get update failed; going on with the lists at hand" >&2
    "${apt[@]}" install -y --no-install-recommends {rustc-web,cargo-web,libstd-rust-web-dev}"=$least*"
fi
RUSTC=/usr/bin/rustc RUSTFLAGS="-D warnings" \
    /usr/bin/cargo check --locked --all-targets --all-features --keep-going \
    --target-dir "${CARGO_TARGET_DIR:-target}/least"
