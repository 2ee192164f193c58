# Sourced from the top of the checkout. Installs everything under $prefix by way of DESTDIR, and
# moves to an empty folder in which compilers find that installation and nothing of the checkout.
# shellcheck disable=SC2034 # The scripts that source this one use its variables.

checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
prefix=$scratch/prefix

fail() {
    echo "failed: $*" >&2
    exit 1
}

make -s install install-ocaml DESTDIR="$scratch/stage" PREFIX="$prefix" >"$scratch/log" 2>&1 \
    || fail "$(cat "$scratch/log")"
[ ! -e "$prefix" ] || fail "the installation ignored DESTDIR"
mv "$scratch/stage$prefix" "$prefix"
mkdir "$scratch/work"
cd "$scratch/work" || exit

export PKG_CONFIG_PATH=$prefix/lib/pkgconfig OCAMLPATH=$prefix/lib
export CAML_LD_LIBRARY_PATH=$prefix/lib/stublibs
# These are lists of words, to be used without quotes.
c_flags="-Wall -Wextra -Wpedantic -Werror $(pkg-config --cflags hflcheck)"
link_shared="$(pkg-config --libs hflcheck) -Wl,-rpath,$prefix/lib"
link_static=$(pkg-config --static --libs hflcheck | sed "s|-lhflcheck|$prefix/lib/libhflcheck.a|")

compile_c() { ${CC:-cc} -std=c99 $c_flags "$@"; }
compile_cpp() { ${CXX:-c++} -std=c++17 $c_flags "$@"; }
# The first argument is `opt` or `c`.
compile_ocaml() {
    compiler=ocaml$1
    shift
    ocamlfind "$compiler" -package hflcheck -linkpkg -warn-error +a "$@"
}
