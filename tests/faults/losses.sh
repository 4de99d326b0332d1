#!/bin/sh
# No output replaces an input of another kind, belies its suffix, or is left half
# written.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

printf 'a = 1\nf = 1\n' >p.hjb
printf 'x,y\n0.5,0.5\n' >points.csv
printf '%s\n' '%%MatrixMarket matrix array real general' '1 1' 2 >A.mtx
mkmesh square -n 4 -o m.msh
newton-gmres p.hjb m.msh -p 3 --quiet -o run.tar
mkdir unpacked
tar xf run.tar -C unpacked
ln -s p.hjb soft
ln run.tar hard

# spared FILE COMMAND
spared() {
    cp "$1" before
    check_exit 2 'would replace the input' "$2"
    check "$1 is whole" identical "$1" before
}
spared run.tar 'hjb-eval run.tar --grid 2 -o run.tar'
spared run.tar 'hjb-eval run.tar --vtu hard'
spared run.tar 'hjb-eval --grid 2 -o ./unpacked/../run.tar <run.tar'
spared run.tar 'hjb-eval run.tar --grid 2 >>run.tar'
spared run.tar 'mkmesh run.tar -o run.tar'
spared p.hjb 'newton-gmres p.hjb m.msh -o p.hjb'
spared p.hjb 'hjb-solve p.hjb m.msh -o soft'
spared p.hjb 'newton-gmres soft m.msh -o new.tar --report p.hjb'
spared m.msh 'assemble m.msh -o m.msh'
spared points.csv 'hjb-eval run.tar --points points.csv -o points.csv'
spared A.mtx 'krylov A.mtx -o A.mtx'
spared unpacked/u.mtx.gz 'hjb-eval unpacked --grid 2 -o unpacked/u.mtx.gz'
check_exit 2 'are one file' 'newton-gmres p.hjb m.msh -o same --report ./same'

check 'a bundle may replace itself' assemble run.tar -o run.tar
check 'and so may a mesh' mkmesh m.msh --refine 1 -o m.msh
for turn in first second; do
    check "a table in a bundle's directory, the $turn time" \
        hjb-eval unpacked --grid 2 -o unpacked/table.csv
done

check 'NAME.msh is text' grep -q MeshFormat m.msh
newton-gmres p.hjb m.msh --quiet -o run.tar.gz
check 'NAME.tar.gz is gzip' sh -c 'gzip -dc run.tar.gz | tar tf - u.mtx.gz'
hjb-eval run.tar.gz --grid 2 -o table.csv.gz
check 'and so is NAME.csv.gz' test "$(gzip -dc table.csv.gz | wc -l)" -eq 5
check_exit 0 'will be a bundle, whatever its suffix' 'assemble m.msh -o A.csv'
check_exit 0 'will be a CSV table' 'hjb-eval run.tar --grid 2 -o table.xlsx'

# Two series under one name: the second is interrupted, and then shorter.
series() {
    printf 'a = 1\nT = 1\ninitial = %s\ng = %s\n' "$1" "$1" >heat.hjb
    hjb-evolve heat.hjb m.msh --steps "$2" --snapshots "$2" --quiet -o "$1.tar"
}
series 1 4
series 2 200
series 3 2
mkdir frames
hjb-eval 1.tar --vtu frames/u.pvd
cksum frames/* >sums
hjb-eval 2.tar --vtu frames/u.pvd --subdivide 32 --threads 1 &
until [ "$(find frames -name '.cordes-*' | wc -l)" -gt 1 ] || ! kill -0 $!; do
    sleep 0.01
done
kill $!
wait $!
check 'the export dies of the signal' test $? = 143
check 'the old series is whole, and alone' test "$(cksum frames/*)" = "$(cat sums)" -a \
    "$(find frames -type f | wc -l)" -eq 6
hjb-eval 3.tar --vtu frames/u.pvd
check 'a shorter series leaves no old frame' test "$(find frames -type f | wc -l)" -eq 4
check_done
