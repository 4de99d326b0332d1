#!/bin/sh
# Jobs that are too large, and pipes and disks that fail.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

cp "$data/torsion.hjb" bar.hjb
printf 'a = 1\nT = 1\ninitial = 0\n' >heat.hjb
mkmesh square -n 4 -o square
mkmesh cube -n 24 -o cube
mkmesh disk -n 100 --cells quad -o disk

# refused WORDS COMMAND: within a second of processor time, or five under the
# sanitizers, and with nothing written.
seconds=1
! economical || seconds=5
refused() {
    check_exit 1 "$1" "ulimit -t $seconds; $2 --threads 1 -o out"
    check 'in one line, and with no output' test "$(wc -l <stderr.log)" = 1 -a ! -e out
}

# These are beyond any machine.
for shape in square cube disk polygon:0,0:1,0:0,1; do
    refused 'a mesh of' "mkmesh $shape -n 10000000"
done
refused 'a mesh of' 'mkmesh square --refine 20'
refused 'degree 10 on 13824 cells' 'assemble cube -p 10'
refused 'the limit is 1331' 'assemble cube -p 11 --no-matrix'
printf '%s\n' '%%MatrixMarket matrix coordinate real general' \
    '2000000000 2000000000 9000000000000' '1 1 1' >promise.mtx
refused promise.mtx 'condest promise.mtx'
# shellcheck disable=SC2016 # Gmsh's sections
printf '%s\n' '$MeshFormat' '2.2 0 8' '$EndMeshFormat' '$Nodes' 9000000000 \
    '1 0 0 0' '$EndNodes' >promise.msh
refused promise.msh 'mkmesh promise.msh'
awk 'BEGIN { printf "a = "; for (k = 0; k < 100000; k++) printf "(" }' >deep.hjb
refused 'deep.hjb:1:' 'newton-gmres deep.hjb square'

# These need a few gigabytes.
if can_limit; then
    # A random graph has no good ordering.
    awk 'BEGIN { n = 25000; print "%%MatrixMarket matrix coordinate real symmetric"
        print n, n, 6 * n - 5
        for (i = 1; i <= n; i++) {
            print i, i, 1000
            for (k = 0; k < 5 && i > 1; k++) print i, 1 + int(rand() * (i - 1)), -1
        } }' >random.mtx
    schwarz-setup random.mtx --subdomains 1 --coarsen 0 >random.tar
    for limit in '-v 500000' '-d 400000'; do
        tight="export OMP_NUM_THREADS=1; ulimit $limit;"
        refused 'a mesh of 4e+06 cells' "$tight mkmesh square -n 2000"
        refused 'degree 20 on' "$tight newton-gmres bar.hjb disk -p 20"
        refused 'degree 6 on' "$tight hjb-evolve heat.hjb cube -p 6"
        refused 'degree 6 on' "$tight hjb-adapt bar.hjb cube -p 6"
        check 'a table of 16 million rows is streamed' test "$(sh -c "$tight
            hjb-eval $top_srcdir/tests/faults/solved.tar --grid 4000" | head -n 200000 | wc -l)" = 200000
    done
    economical || check 'and so is a VTU file of 500 MB' test "$(sh -c "$tight
        mkmesh square -n 48 | newton-gmres bar.hjb --quiet | hjb-eval --vtu - --subdivide 32" | tail -n 1)" = '</VTKFile>'
    seconds=5 # assembly, or the ordering, comes first
    refused smoother "$tight mkmesh cube -n 3 --cells tet | newton-gmres bar.hjb -p 7 --quiet"
    refused 'a Cholesky factor of order 25000' "$tight krylov random.tar"
    awk 'BEGIN { n = 20000; print "%%MatrixMarket matrix coordinate real general"
        print n, n, n; for (i = 1; i <= n; i++) print i, i, i }' >diagonal.mtx
    refused 'a dense eigenproblem' "$tight condest --dense diagonal.mtx"
fi

# A program that waits for its input has limited its data already.
if [ -r /proc/self/limits ]; then
    mkfifo fifo
    condest fifo 2>/dev/null &
    exec 3>fifo
    check 'the kernel will refuse what it does not have' \
        grep -E '^Max data size +[0-9]' /proc/$!/limits
    exec 3>&-
    wait
fi

assemble square >A.tar
newton-gmres bar.hjb A.tar --quiet | assemble --exact x >u.tar
printf '%s\n' 'state x in (-inf, inf) from 1' 'a = 1' 'b = -x' 'cost = x' 'c = 1' |
    hjb-solve - --quiet >ou.tar
mkfifo closed
for command in 'mkmesh square' 'assemble square' 'schwarz-setup A.tar' \
    'condest A.tar' 'krylov u.tar' 'newton-gmres bar.hjb square' \
    'hjb-evolve heat.hjb square --steps 1' 'hjb-eval u.tar --grid 2' \
    'hjb-adapt bar.hjb square --target 1' 'hjb-simulate ou.tar --paths 1' \
    'hjb-forward ou.tar'; do
    # The pipe's only reader is gone before the program starts.
    closed="exec 4<>closed 5>closed 4<&-; $command --quiet >&5"
    check "${command%% *} fails on a closed pipe" sh -c "$closed; [ \$? != 0 ]"
    check_exit 1 'Broken pipe' "trap '' PIPE; $closed"
    [ ! -c /dev/full ] || check_exit 1 'No space left' "$command --quiet >/dev/full"
done
for command in mkmesh assemble schwarz-setup condest krylov \
    'newton-gmres bar.hjb' 'hjb-evolve heat.hjb' 'hjb-adapt bar.hjb' \
    'hjb-eval --grid 2' hjb-simulate hjb-forward; do
    check_exit 1 'standard input is empty' "mkmesh square -n 0 2>/dev/null | $command"
    check 'in one line' test "$(wc -l <stderr.log)" = 1 -a ! -s stdout.log
done
check_done
