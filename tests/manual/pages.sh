#!/bin/sh
# The man pages are well formed, and the documents name just what exists.
# shellcheck source=tests/manual/common.sh
. "${top_srcdir:?}/tests/manual/common.sh"

(cd "$top_srcdir/man" && printf '%s\n' *.[1-8]) >pages
sed -n 's/^| \([^|]*\) |.*/\1/p' "$top_srcdir/README" | tr -cs 'a-z0-9.-' '\n' |
    grep '\.[1-8]$' >listed
check 'the README lists the pages' same pages listed

(cd "$top_srcdir/bin" && grep -l '^int main' -- *.c) | sed 's/\.c$//' >written
echo "$programs" >described
check 'each program has a page' same written described

(cd "$data" && printf '%s\n' *.hjb) >models
plain "$top_srcdir/man/cordes-tutorial.7" | sed -n '/^\.TP/ { n; p; }' |
    tr -s ', ' '[\n*]' >gallery
check 'the tutorial lists the models' same models gallery

functions() {
    tr -cs 'a-z_(' '\n' | sed -n 's/^\(cordes_[a-z_]*\)(.*/\1/p'
}
functions <"$top_srcdir/lib/cordes.h" >declared
functions <"$top_srcdir/man/cordes.3" >documented
check 'cordes.3 has the functions of cordes.h' same declared documented

all_exist() {
    tr -cs 'a-zA-Z0-9_./-' '\n' <"$1" |
        grep -E '^(bin|build-aux|lib|man|tests)/.*[^.]$' >paths || return
    (cd "$top_srcdir" && xargs ls -d >/dev/null) <paths
}
check 'the files that HACKING names exist' all_exist "$top_srcdir/HACKING"

printf '%s\n' gmsh.1 gzip.1 mpirun.1 pkg-config.1 tar.1 | cat - pages >known
refers_to_known() {
    ! sed -n 's/^\.BR \([a-z\\-]*\) (\([1-8]\)).*/\1.\2/p' "$1" | tr -d '\134' |
        grep -Fvxf known
}

# silent COMMAND...: it succeeds, and says nothing on standard error.
silent() {
    "$@" >formatted 2>warnings
    status=$?
    cat warnings
    [ $status = 0 ] && [ ! -s warnings ] && [ -s formatted ]
}

has_name() {
    page=${1##*/}
    lexgrog "$1" | grep -F ": \"${page%.?} - "
}

# each WHAT TOOL COMMAND...: for every page, if the tool is installed.
each() {
    what=$1 tool=$2
    shift 2
    if ! command -v "$tool" >/dev/null; then
        skip "$what" "there is no $tool"
        return
    fi
    for file in "$top_srcdir"/man/*.[1-8]; do
        check "${file##*/} $what" "$@" "$file"
    done
}

each 'refers to pages that exist' sed refers_to_known
each 'passes mandoc -Tlint' mandoc mandoc -Tlint
each 'has a NAME for whatis' lexgrog has_name
each 'formats without warnings' lexgrog silent \
    env LC_ALL=C.UTF-8 MANROFFSEQ= MANWIDTH=80 man --warnings -E UTF-8 -l
check_done
