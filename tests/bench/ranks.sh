#!/bin/sh
# Time and memory on several ranks against one, and the messages of an iteration.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=build-aux/loopback.sh
. "$here/../../build-aux/loopback.sh"
OMP_NUM_THREADS=1
export OMP_NUM_THREADS

heading 'Ranks of one thread, with a million unknowns, from mpirun to the bundle'
if [ -z "${MPIRUN-}" ]; then
    echo '  left out: this build was not configured --with-petsc'
    exit 0
fi

# solve RANKS: each rank's peak memory goes into peaks.RANKS.
solve() {
    rm -f "peaks.$1"
    "$MPIRUN" -n "$1" time -a -o "peaks.$1" -f %M newton-gmres "$data/$problem.hjb" \
        mesh.gz -p 3 --refine "$refine" --quiet -o run.tar </dev/null
}

peak() {
    sort -n "peaks.$1" | tail -n 1
}

# The runs take turns, since the machine's speed drifts.
while read -r problem shape n refine runs; do
    mkmesh "$shape" -n "$n" --quiet >mesh.gz
    for _ in $(seq "$runs"); do
        echo "$(best 1 'solve 1') $(best 1 'solve 2')"
    done >timings
    one=$(cut -d ' ' -f 1 timings | sort -g | head -n 1)
    two=$(cut -d ' ' -f 2 timings | sort -g | head -n 1)
    solve 4
    echo "  $shape -n $n, --refine $refine"
    target "  one rank's $one s over two's $two s" "$(calc "$one / $two")" '>=' 1.6
    target "  peak of four, $(peak 4) kB, over one's $(peak 1)" \
        "$(calc "$(peak 4) / $(peak 1)")" '<=' 0.4
done <<END
anisotropic    square 32  3 3
anisotropic    square 256 0 3
anisotropic-3d cube   13  1 1
END

# traffic RANKS SHAPE N: PETSc's counts for the KSPSolve of two runs that differ
# by ten iterations, for each iteration and rank.
traffic() {
    mkmesh "$2" -n "$3" --quiet | assemble --no-matrix --quiet |
        schwarz-setup --method multilevel --quiet >small.tar
    for count in 2 12; do
        PETSC_OPTIONS="-log_view :log.$count:ascii_csv" "$MPIRUN" -n "$1" \
            krylov small.tar --refine 2 --rtol 0 --max-iterations $count --method gmres \
            -o run.tar --report report </dev/null 2>/dev/null
    done
    awk -F , -v shape="$2" -v ranks="$1" -v dofs="$(value dofs)" '
        $2 == "KSPSolve" {
            sign = FILENAME == "log.12" ? 0.1 : -0.1
            sent[$3] += sign * $6; bytes[$3] += sign * $7; sums += sign * $8
        }
        END {
            for (r in sent) {
                all += sent[r]; volume += bytes[r]
                if (sent[r] > most) most = sent[r]
                if (bytes[r] > heaviest) heaviest = bytes[r]
            }
            printf "  %-7s %5d %9d %9.0f %9.0f %9.0f %9.0f %11.1f\n", shape, ranks, dofs,
                all / ranks, most, volume / ranks / 1e3, heaviest / 1e3, sums / ranks
        }' log.2 log.12
}

heading 'One iteration of multilevel GMRES at degree 2, for a rank: mean and most'
echo '  mesh    ranks  unknowns       messages           kilobytes    reductions'
traffic 4 square 32
traffic 16 square 64
traffic 8 cube 4
traffic 27 cube 6
[ -z "${MANY_RANKS-}" ] || traffic 64 cube 8
