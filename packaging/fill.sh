#!/bin/sh
# fill.sh TEMPLATE: prints the template with each @NAME@ replaced by that variable of the environment.
# PREFIX, LIBDIR and INCLUDEDIR must be absolute. From them it makes the paths that let an installation move.
set -eu

# Takes `.`, `..` and spare slashes out of a path, which need not exist. The root becomes the empty text.
tidy() {
    rest=$1/ path=
    while [ -n "$rest" ]; do
        part=${rest%%/*} rest=${rest#*/}
        case $part in
        '' | .) ;;
        ..) path=${path%/*} ;;
        *) path=$path/$part ;;
        esac
    done
    printf '%s\n' "$path"
}

# relative FROM TO: the way from one tidy path to another.
relative() {
    case $2/ in
    "$1"/*) printf '.%s\n' "${2#"$1"}" ;;
    *) printf '../%s\n' "$(relative "${1%/*}" "$2")" ;;
    esac
}

# pkg-config splits flags at blanks that are not escaped.
escaped() { printf '%s\n' "$1" | sed 's/ /\\ /g'; }

# A folder under the prefix is named by way of it, so that `pkg-config --define-prefix` moves it too.
pkg_config_folder() {
    case $1/ in
    "$prefix"/*) escaped "\${prefix}${1#"$prefix"}" ;;
    *) escaped "$1" ;;
    esac
}

prefix=$(tidy "$PREFIX") lib=$(tidy "$LIBDIR") include=$(tidy "$INCLUDEDIR")
PC_PREFIX=$(escaped "$prefix")
PC_LIBDIR=$(pkg_config_folder "$lib")
PC_INCLUDEDIR=$(pkg_config_folder "$include")
LIB_TO_INCLUDE=$(relative "$lib" "$include")
export PC_PREFIX PC_LIBDIR PC_INCLUDEDIR LIB_TO_INCLUDE

awk '{
    while (match($0, /@[A-Z_]+@/)) {
        printf "%s%s", substr($0, 1, RSTART - 1), ENVIRON[substr($0, RSTART + 1, RLENGTH - 2)]
        $0 = substr($0, RSTART + RLENGTH)
    }
    print
}' "$1"
