#!/bin/sh
# `make bench-embedding`: 100,000 build-check-clear rounds from C and from OCaml. Memory must stay
# flat. If HOMUSAT names that program, a round must also be 50 times cheaper than starting it.
set -eu
export LC_ALL=C
rounds=100000 starts=1000 least_ratio=50
# The smallest leak in each round, 32 bytes of malloc's, would add 2,500 KiB.
most_growth=1024

. packaging/temporary-installation.sh
cp "$checkout"/benches/rounds/rounds.* .
compile_c -O2 -D_XOPEN_SOURCE=700 -o C rounds.c $link_static
compile_ocaml opt -package unix -o OCaml rounds.ml

peer=
if [ -n "${HOMUSAT:-}" ]; then
    # HomuSat reads only the plain notation.
    "$prefix/bin/hflcheck" convert "$checkout/examples/file_protocol.hes" >plain.hes
    peer=$(cd "$checkout" && "$OLDPWD/C" $starts "$HOMUSAT" -f "$OLDPWD/plain.hes")
    peer=${peer% *}
    echo "starting HomuSat: $peer us"
else
    echo "skipped: the comparison with HomuSat, because HOMUSAT is not set"
fi

for language in C OCaml; do
    figures=$(./$language $rounds)
    time=${figures% *} growth=${figures#* }
    echo "a round from $language: $time us; memory grew by $growth KiB"
    [ "$growth" -le $most_growth ] || fail "memory is not flat"
    [ -z "$peer" ] || awk -v time="$time" -v peer="$peer" -v least=$least_ratio \
        'BEGIN { printf "  %.0f times cheaper\n", peer / time; exit peer / time < least }' \
        || fail "a round must be $least_ratio times cheaper"
done
