#!/bin/sh
# Keeps bash and the GNU tools out of the build: lints the scripts as POSIX shell, and then installs
# and packs with BusyBox's tools.
set -eu
for tool in busybox shellcheck; do
    command -v $tool >/dev/null || sh packaging/apt.sh $tool
done

shellcheck --shell=sh --external-sources --severity=warning \
    .ci/* packaging/*.sh c-tests/installed/run.sh bindings/ocaml/src/native.sh benches/rounds/run.sh fuzz/run

tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
# BusyBox's ar cannot write an index, so that one stays the compiler's.
for tool in $(busybox --list); do
    [ "$tool" = ar ] || ln -s "$(command -v busybox)" "$tools/$tool"
done
PATH=$tools:$PATH make SHELL="$tools/sh" test-installed dist
