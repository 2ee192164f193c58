#!/usr/bin/env bash
# hide-symbols.sh ARCHIVE: leaves the linker nothing to find in it but the hfl_ functions.
#
# A static Rust library also defines Rust's runtime, and its own sqrt, fmod and the like. A host would
# get those in place of its C library's, and another Rust library would clash with them. Symbols can be
# made local only within one object, so the archive is first linked into one.
set -euo pipefail
archive=$1 object=${1%.a}.o
trap 'rm -f "$object"' EXIT

mapfile -t wanted < <(grep -v '^ *//' include/hflcheck.h | grep -o '\bhfl_[a-z_]*(' | sed 's/^/-u/; s/($//')
# Without its section groups, the object shares no section with another Rust library.
"${LD:-ld}" -r --gc-sections --force-group-allocation "${wanted[@]}" -o "$object" "$archive"
"${OBJCOPY:-objcopy}" --wildcard --keep-global-symbol='hfl_*' -R .llvmbc -R .llvmcmd "$object"
rm "$archive"
"${AR:-ar}" rcsD "$archive" "$object"
