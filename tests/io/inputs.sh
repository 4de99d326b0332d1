#!/bin/sh
# Inputs as gzip and tar make them, and output as they read it.
# shellcheck source=tests/io/common.sh
. "${top_srcdir:?}/tests/io/common.sh"

members() {
    filter "$@" | tar tf - | words
}

gzip -c m.mtx >packed
check_is 'a plain matrix' "$(sum m.mtx)" 4.5
check_is 'gzip is told by content' "$(sum <packed)" 4.5
{
    head -c 20 m.mtx | gzip
    gzip </dev/null
    tail -c +21 m.mtx | gzip
} >joined
check_is 'gzip members end to end' "$(sum joined)" 4.5
cat packed m.mtx >trailing
check_exit 1 'trailing: damaged gzip data' 'filter trailing'
check_exit 1 'gzip data is truncated' 'head -c 40 packed | filter'
check_exit 1 'is not a bundle' 'echo hello | filter'
check_exit 1 'compressed twice' 'gzip <packed | filter'
check_exit 1 'cannot read missing: No such file' 'filter missing'

filter m.mtx >m.tar
check_is 'the members' "$(tar tf m.tar | words)" 'A.mtx.gz format.txt'
tar xOf m.tar A.mtx.gz | gzip -dc >back.mtx
check 'tar and gzip give the matrix back' cmp m.mtx back.mtx
filter packed | filter | tar xOf - A.mtx.gz >back
check 'a member passes through as it is' cmp packed back
check_exit 1 'truncated in A.mtx.gz' 'head -c 600 m.tar | filter'
check_exit 1 'more data after its end' 'cat m.tar m.tar | filter'
awk 'BEGIN { print "%%MatrixMarket matrix array real general\n100000 1"
    for (k = 1; k <= 100000; k++) print k }' >long.mtx
filter --matrix A.mtx.gz long.mtx | tar xOf - A.mtx.gz | gzip -dc >back.mtx
check_is 'gzip reads a chain' \
    "$(awk 'NR > 2 && $1 == $3 { n++ } END { print n }' back.mtx)" 100000

# A directory, with a member that cannot be parsed and one with a long name.
long=$(printf '%0150d' 7)
mkdir run
cp m.mtx run/A.mtx
echo nonsense | gzip >run/u.mtx.gz
echo note >"run/$long"
echo litter >run/._A.mtx
filter run >run.tar
check_is 'a directory' "$(tar tf run.tar | words)" \
    "$long A.mtx.gz format.txt u.mtx.gz"
check_exit 1 'run.tar: u.mtx.gz: line 1' 'filter run.tar --matrix u.mtx.gz'
mkdir empty
check_exit 1 'holds no member' 'filter empty'

# repack WHAT TAR-ARGUMENT...: that archive gives the same bundle.
repack() {
    what=$1
    shift
    tar cf repacked "$@" && filter repacked >again.tar
    check "$what" cmp run.tar again.tar
    rm -f again.tar
}
repack './ prefixes and macOS litter' -C run .
repack 'a leading directory' ./run
repack 'another order, and a name twice' -C run u.mtx.gz A.mtx "$long" A.mtx
repack 'a compressed archive' -z run
repack 'pax' --format=pax run
deep=$(printf '%099d' 1)
mkdir "$deep"
cp m.mtx "$deep/A.mtx"
tar cf deep.tar --format=ustar "$deep/A.mtx"
check_is "ustar's prefix field" "$(members deep.tar)" 'A.mtx.gz format.txt'
ln run/A.mtx run/B.mtx
check_is 'a hard link' "$(tar cf - -C run B.mtx A.mtx | sum)" 4.5
ln -s A.mtx run/link.mtx
check_exit 1 'link.mtx is a link' 'tar cf - run | filter'
check_exit 1 'not a name within' 'tar cPf - m.mtx run/../packed | filter'
echo 'version 3' >run/format.txt
check_exit 1 'format version 3' 'filter run'

sed 's/2\.5/3/' m.mtx >b.mtx
cp b.mtx other.mtx
check_is 'a lone matrix is A' "$(sum b.mtx)" 5
check_is 'several inputs' "$(members - b.mtx packed <m.tar)" \
    'A.mtx.gz b.mtx.gz format.txt'
check_exit 1 'two different inputs for A.mtx.gz' 'filter m.tar other.mtx'
tar xOf "$top_srcdir/tests/io/version1.tar" mesh.msh.gz | gzip -dc >mesh
check_is 'a bare mesh' "$(members mesh)" 'format.txt mesh.msh.gz'

# The size of a 9 GB member is read, in both notations.
if dd if=/dev/null of=huge bs=1048576 seek=9216 2>/dev/null &&
    tar --version | grep -q GNU; then
    for format in gnu pax; do
        check_exit 1 'truncated in huge (it has 9663676416 bytes)' \
            "tar cf - --format=$format huge | head -c 9999 | filter"
    done
fi
check_done
