#!/bin/sh
# The multilevel preconditioner under refinement in h and p.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

# precondition P MKMESH-ARGUMENT...: a bundle with no matrix to write or read.
precondition() {
    degree=$1
    shift
    mkmesh "$@" --quiet | assemble -p "$degree" --no-matrix \
        --exact 'exp(x*y) * sin(pi*x) * sin(pi*y)' |
        schwarz-setup --method multilevel
}

heading 'The multilevel method: kappa'
while read -r shape p bound sizes; do
    for n in $sizes; do
        precondition "$p" "$shape" -n "$n" | condest --tol 3e-3 --quiet >report
        target "$shape p=$p n=$n" "$(calc "$(value kappa)")" '<=' "$bound"
    done
done <<END
square  2 4 16 64 100 256
square  3 2 16 64 100 256
square  4 2 16 34 256
square  5 2 16 128
square  6 2 16 64
square  7 2 16 64
square  8 2 16 64
square  9 2 8 32
square 10 2 8 32
square 11 2 8 32
square 12 2 8 32
cube    2 4 8 16
cube    3 2 8 16
cube    4 2 8 16
END

heading 'The multilevel method: CG iterations for 1e-8, under refinement'
# series NAME MESH...: each mesh is a list of mkmesh's arguments.
series() {
    name=$1
    shift
    for p in 3 4; do
        counts=
        for mesh; do
            # shellcheck disable=SC2086 # a list of words
            precondition $p $mesh | krylov --quiet --report - >report
            [ "$(value converged)" = yes ] || echo 'iterations 10000' >report
            counts="$counts $(value iterations)"
        done
        # shellcheck disable=SC2086 # a list of words
        target "$name, p=$p:$counts" "$(printf '%s\n' $counts | sort -g | tail -n 1)" '<=' 30
    done
}
tri='--cells tri' tet='--cells tet'
series triangles "square $tri -n 16" "square $tri -n 64" "square $tri -n 99"
series tetrahedra "cube $tet -n 4" "cube $tet -n 8" "cube $tet -n 12"
series 'a disk with no history' 'disk -n 16' 'disk -n 48' 'disk -n 96'
series 'a refined disk of quadrilaterals' 'disk --cells quad --refine 1' \
    'disk --cells quad --refine 2' 'disk --cells quad --refine 3'
series 'graded to a corner' 'square --grade 0,0 --layers 5' \
    'square --grade 0,0 --layers 15' 'square --grade 0,0 --layers 30'
ring='--balance --refine-where abs(x^2+y^2-0.4)<2*h'
series 'refined along an arc' "square --refine 2 $ring" "square --refine 4 $ring" \
    "square --refine 6 $ring"
for file in ${MESHES-}; do
    series "${file##*/}" "$file" "$file --refine 1" "$file --refine 2"
done
