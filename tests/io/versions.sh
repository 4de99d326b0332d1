#!/bin/sh
# Which bundles have version 2; and its samples, whole and damaged.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

# Every later release must read these: never remake them.  Each holds its model.
for name in evolved stopped periodic dg restricted process; do
    cp "$top_srcdir/tests/io/version2-$name.tar" $name.tar
done

# near LIMIT EXPRESSION HJB-EVAL-ARGUMENT...
near() {
    limit=$1 gap=$2
    shift 2
    hjb-eval "$@" >table
    check_below "$*: $gap" "$(worst table "$gap")" "$limit"
}

# A triangle from a mesh, a regime before the states, two controls and a -D.
printf '%s\n' 1,0.2,0.2 2,0.4,0.3 >inner
for t in 0 0.75 1; do
    near 1e-9 "u - (5 + p^2 + 2*q^2 + k + 3*(1 - $t))" evolved.tar --grid 7 --time $t
    check 'at 28 points in each regime' test "$(grep -c . table)" = 57
done
for t in 0 0.75; do
    near 1e-6 "abs(s - p - 2*q - $t) + abs(r - k)" evolved.tar --points inner --time $t
done
near 1e-9 estimate evolved.tar --grid 3 --estimate

# The perpetual put, with cuts and a goal.
near 0 'abs(u - 40 + S) + abs(stop - 1)' stopped.tar --at 10 --at 28
near 0.03 'abs(u - 10*(30/S)^3) + stop' stopped.tar --at 33 --at 36 --at 45
near 1e-5 'u - sin(angle)' periodic.tar --grid 30 --at -7
near 1e-7 'abs(u - p^2 - q^3) + abs(s - 2)' dg.tar --grid 4

# A queue that is reflected at 0, with the stationary density exp(-x), and paths.
near 2e-3 'density - exp(-x)' process.tar --at 0 --at 0.5 --at 3
if [ -x "$top_builddir/bin/hjb-plot" ]; then
    check 'its paths are drawn' env LSAN_OPTIONS=detect_leaks=0 hjb-plot process.tar --field paths -o paths.svg
fi

# A nonsymmetric system, with two right-hand sides.
krylov restricted.tar --quiet | tar xOf - u.mtx.gz | gzip -d >solutions
check 'restricted.tar is solved again' \
    test "$(awk '!/^%/ && n++ { printf "%.6g ", $1 }' solutions)" = '1 2 3 4 1 1 1 1 '

# damaged SAMPLE MEMBER SED-SCRIPT WORDS [OPTION...]: with no script, it is lost.
damaged() {
    rm -rf broken
    mkdir broken
    tar xf "$1.tar" -C broken
    gzip -d broken/*.gz
    mv "broken/$2" whole
    [ -z "$3" ] || sed "$3" whole >"broken/$2"
    words=$4
    shift 4
    check_exit 1 "$words" "hjb-eval broken --grid 2 -o lost.csv $*"
}
damaged periodic format.txt s/2/3/ 'a newer release is needed'
damaged periodic grid.txt '' 'no grid.txt'
damaged periodic grid.txt 's/^dim 1/dim 2/' 'grid.txt does not belong'
damaged periodic grid.txt 's/^dofs .*/dofs 7/' 'grid.txt does not belong'
damaged periodic grid.txt /^nodes1/d nodes1
damaged periodic problem.hjb '' problem.hjb
damaged periodic problem.hjb 's/discount = 1/discount = 2/' 'another problem'
damaged periodic axis-1.mtx '' axis-1.mtx
damaged periodic axis-1.mtx '4s/.*/2/' 'entry 2 is out of order'
damaged periodic axis-1.mtx '4s/.*/1.01/' 'other axes'
damaged periodic u.mtx '' u.mtx
damaged periodic u.mtx 20q u.mtx
damaged periodic u.mtx '2s/stamp .*/stamp 0123456789abcdef/' 'another grid or problem'
damaged periodic estimate.mtx '3s/.*/5 1/' 'a vector of 96 entries'
damaged periodic status.mtx '' status.mtx
damaged periodic status.mtx '4s/.*/3/' 'entry 1 is 3, which is no status'
damaged stopped cuts.mtx '9s/.*/x/' cuts.mtx
damaged stopped goal.txt 's/^at1 .*/at1 -4/' goal.txt
damaged evolved mesh.msh '' 'another mesh'
damaged evolved problem.txt s/c0=5/c0=6/ 'another problem'
damaged evolved times.txt '' times.txt
damaged evolved times.txt 's/^time1 .*/time1 2/' 'out of order'
damaged evolved controls-0001.mtx '' controls-0001.mtx
damaged evolved status-0001.mtx '4s/.*/0.5/' status-0001.mtx --time 0.75
damaged evolved u.mtx '20s/.*/1/' 'not the last snapshot'
damaged process law.txt '' law.txt
damaged process law-grid.txt 's/^dofs .*/dofs 7/' 'law-grid.txt does not belong'
damaged process law-axis-1.mtx '5s/.*/1e-9/' 'other axes'
damaged process density.mtx 20q density.mtx
damaged dg problem.hjb 's/^noise/nose/' problem.hjb:3
check 'none of them leaves a table' test ! -e lost.csv
check_exit 1 'hjb-eval, hjb-plot, hjb-simulate and hjb-forward read it' 'krylov periodic.tar'

# version WANT PIPELINE
version() {
    check "version $1: $2" test "$(sh -c "$2" | tar xOf - format.txt)" = "version $1"
}
mkmesh square -n 2 >mesh
printf 'param k = 1\nlet cost = 2\nlet e = k\na = e\nf = cost\n' >old.hjb
printf 'a = 1\ncost = 2\n' >new.hjb
version 1 'newton-gmres old.hjb mesh'
version 1 'hjb-solve old.hjb mesh --scheme dg --accuracy 0.1'
version 1 'newton-gmres old.hjb dg.tar'
version 1 'hjb-solve old.hjb evolved.tar --scheme dg --accuracy 0.1'
version 2 'hjb-solve old.hjb mesh --scheme monotone --accuracy 0.1'
version 2 'newton-gmres new.hjb mesh'
version 2 'newton-gmres old.hjb mesh -D "k=ln(3)"'
version 2 'assemble mesh --mu "10*pow(p, 2)/w"'
version 2 'krylov restricted.tar'
version 2 'assemble dg.tar | schwarz-setup'
check_done
