#!/bin/sh
# `make test-installed`: builds and runs the examples against a temporary installation. The variables in
# capitals are those of packaging/system.mk.
set -eu
. packaging/temporary-installation.sh
cp "$checkout"/examples/* "$checkout"/c-tests/installed/CMakeLists.txt .

prints() {
    expected=$1
    shift
    output=$("$@")
    [ "$output" = "$expected" ] || fail "$(printf '%s printed:\n%s' "$*" "$output")"
}
needs_shared_library() {
    needed=$($LIST_NEEDED "$1") || fail "$1 cannot be read"
    printf '%s\n' "$needed" | grep -qF "$LOADED_AS"
}
# The names in a listing of nm. On macOS they begin with an underscore, and with glibc they may have a version.
names() { awk 'NF > 1 { sub(/^_/, "", $NF); sub(/@.*/, "", $NF); print $NF }' | sort; }

prints "result: satisfied" "$prefix/bin/hflcheck" "$checkout/examples/file_protocol.hes"
prints "hflcheck $(pkg-config --modversion hflcheck)" "$prefix/bin/hflcheck" --version
! find "$prefix" \( -name '*.pc' -o -name '*.cmake' -o -name META -o -name dune-package \) \
    -exec grep -lF -e "$checkout" -e "$scratch/stage" {} + | grep . || fail "these files name a build folder"

grep -v '^ *//' "$prefix/include/hflcheck.h" | grep -o 'hfl_[a-z_]*(' | tr -d '(' | sort >functions
grep -qx hfl_check functions
$LIST_EXPORTED "$prefix/lib/$SHARED" | names | diff functions - \
    || fail "the shared library must export the header's functions and nothing else"
nm -g "$prefix/lib/libhflcheck.a" | grep -v '^ ' | names | grep -vxF "$ALSO_GLOBAL" | diff functions - \
    || fail "the static library must offer the header's functions and nothing else"

printf '%s\n' '#include <hflcheck.h>' '#include <math.h>' 'volatile double x = 8;' \
    'int main(void) { return !hfl_version() || cbrt(x) + fmod(x, 3) + fma(x, x, 0) + sqrt(x) < 0; }' >maths.c
compile_c -fno-builtin -o maths maths.c $link_static -lm
nm maths | grep ' U ' | names >imported
prints 4 grep -cxE 'cbrt|fmod|fma|sqrt' imported

compile_c -o shared embed.c $link_shared
compile_c -o static embed.c $link_static
compile_c -o load load.c $link_shared
echo '#[no_mangle] pub extern "C" fn other() { panic!() }' >other.rs
(cd "$checkout" && rustc --crate-type staticlib -o "$OLDPWD/other.a" "$OLDPWD/other.rs")
echo 'void other(void); void (*keep_other)(void) = other;' >keep_other.c
compile_c -o beside_rust embed.c keep_other.c other.a $link_static
compile_cpp -o cpp embed.cpp $link_shared
compile_ocaml opt -o native embed.ml
compile_ocaml c -o bytecode embed.ml
compile_ocaml c -custom -o custom embed.ml
cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
MAKEFLAGS='' cmake --build cmake >/dev/null
echo '(lang dune 2.9)' >dune-project
mkdir with_dune
cp embed.ml with_dune
echo '(executable (name embed) (libraries hflcheck))' >with_dune/dune
dune build --root . --no-print-directory with_dune/embed.exe

for program in shared load cpp cmake/with_shared; do
    needs_shared_library $program || fail "$program does not load the library as $LOADED_AS"
    prints satisfied ./$program
done
for program in static beside_rust native custom cmake/with_static _build/default/with_dune/embed.exe; do
    ! needs_shared_library $program || fail "$program is not linked statically"
    prints satisfied ./$program
done
prints satisfied ./bytecode

# Takes a version or a range, and further arguments for CMake.
cmake_finds() {
    rm -rf probe && mkdir probe
    printf 'cmake_minimum_required(VERSION 3.19)\nproject(probe NONE)\nfind_package(hflcheck %s REQUIRED)\n' "$1" \
        >probe/CMakeLists.txt
    shift
    cmake -S probe -B probe/build -DCMAKE_PREFIX_PATH="$prefix" "$@" >/dev/null 2>&1
}
version=$(pkg-config --modversion hflcheck)
for wanted in "" 0.0.1 "$version EXACT" "0.0.1...$version" "$version...<99"; do
    cmake_finds "$wanted" || fail "CMake does not find version $wanted"
done
for wanted in 99 0.0.1...0.0.2 "0.0.1...<$version"; do
    ! cmake_finds "$wanted" || fail "CMake takes this for version $wanted"
done
! cmake_finds "$version" -DCMAKE_SIZEOF_VOID_P=2 || fail "CMake ignores the size of a pointer"

cp -RP "$prefix" moved
moved=$(PKG_CONFIG_PATH=$PWD/moved/lib/pkgconfig pkg-config --define-prefix --cflags --libs-only-L hflcheck)
prints "-I$PWD/moved/include -L$PWD/moved/lib" echo $moved

# The programs that open the two headers and the OCaml interface.
opening() { sed -n '\|^//     #include|,\|^//     }|s|^// \{0,5\}||p' "$1"; }
opening "$prefix/include/hflcheck.h" >opening.c
opening "$prefix/include/hflcheck.hpp" >opening.cpp
awk '/]}/ { inside = 0 } inside; /[{][[]/ { inside = 1 }' "$prefix/lib/hflcheck/hflcheck.mli" >opening.ml
compile_c -o opening opening.c $link_shared
prints satisfied ./opening
compile_cpp -o opening opening.cpp $link_shared
prints satisfied ./opening
compile_ocaml c -o opening opening.ml
prints satisfied ./opening

compile_ocaml c -o refine refine.ml
# Which flag comes first is up to the checker. The third flag is never needed.
prints "spurious counterexample: now tracking dirty
spurious counterexample: now tracking shared
the certificate proves: satisfied" sh -c './refine | sort'
compile_ocaml c -o scheme scheme.ml
prints "unsatisfied
br in state opened
close in state opened
read in state closed" ./scheme
compile_ocaml c -o back_end back_end.ml
prints "spurious: now tracking shared
safe
unsafe, by way of start, main, work" ./back_end

[ "$(ls "$prefix/bin")" = hflcheck ] || fail "a plain installation must not shadow another checker"
make -s -C "$checkout" install-stand-ins PREFIX="$scratch/stand-ins" >/dev/null
for probe in "horsat -help:HorSat " "horsat2 -help:HorSat2 " "horsatp --version:1.1.0" "trecs -help:TRecS "; do
    case $(PATH=$scratch/stand-ins/bin ${probe%:*}) in
    "${probe#*:}"*) ;;
    *) fail "${probe%:*}" ;;
    esac
done
echo "ok: the examples, against an installation"
