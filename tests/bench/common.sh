# shellcheck shell=sh
# What the benchmarks share.  Each runs with the programs on PATH, and prints
# its figures beside their targets.  None fails for being slow.

LC_ALL=C
PYTHON=${PYTHON:-/usr/bin/python3}
here=$(cd "$(dirname "$0")" && pwd)
data=$here/../../data
export LC_ALL data
# The peers start MPI too.
# shellcheck source=build-aux/loopback.sh
. "$here/../../build-aux/loopback.sh"
scratch=$(mktemp -d) || exit 1
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1

heading() {
    printf '\n%s\n' "$1"
}

# value KEY [FILE]: that key's value in the file, by default `report`.
value() {
    awk -v key="$1" '$1 == key { print $2 }' "${2:-report}"
}

# calc EXPRESSION: its value, by awk, which would take a failed run for 0 seconds.
calc() {
    case $1 in
    *failed*) printf failed ;;
    *) awk "BEGIN { printf \"%.4g\", $1 }" ;;
    esac
}

# show NAME VALUE
show() {
    printf '  %-52s %10s\n' "$1" "$2"
}

# target NAME VALUE RELATION BOUND
target() {
    printf '  %-52s %10s   %s %s: %s\n' "$1" "$2" "$3" "$4" "$(awk -v a="$2" \
        "BEGIN { print (a ~ /^[0-9]/ && a + 0 $3 $4) ? \"met\" : \"MISSED\" }")"
}

# best RUNS PIPELINE: the least wall time of a shell pipeline, in seconds.
best() {
    for _ in $(seq "$1"); do
        start=$(date +%s.%N)
        eval "$2" >&2 || break
        echo "$start $(date +%s.%N)"
    done | awk 'NR == 1 || $2 - $1 < least { least = $2 - $1 }
        END { if (NR) printf "%.4f", least; else printf "failed" }'
}

# least COLUMN: of the file `timings`; "failed" comes before any number.
least() {
    cut -d ' ' -f "$1" timings | sort -g | head -n 1
}

# need MODULE: leave this benchmark out unless Python has the peer's module.
need() {
    "$PYTHON" -c "import $1" 2>/dev/null && return
    echo "  left out: $PYTHON has no $1, which ./bootstrap bench installs"
    exit 0
}

# need_gmsh: leave the rest of this benchmark out unless there is Gmsh.
need_gmsh() {
    command -v gmsh >/dev/null && return
    echo '  left out: there is no gmsh, which ./bootstrap bench installs'
    exit 0
}

# unstructured FILE DIMENSION SIZE [COMMAND]: Gmsh's mesh of the unit square or cube,
# with -clmax SIZE and one more command of its language.
unstructured() {
    case $2 in
    2) shape='Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface(1) = {1};' ;;
    *) shape='Box(1) = {0, 0, 0, 1, 1, 1}; Physical Volume(1) = {1};' ;;
    esac
    printf '%s\n' 'SetFactory("OpenCASCADE");' "$shape" "${4-}" >shape.geo
    HOME=$scratch gmsh "-$2" -clmax "$3" -v 2 shape.geo -o "$1" >&2 </dev/null || exit
}

# need_ranks: leave this benchmark out unless the build has PETSc, and else give
# each rank one thread.
need_ranks() {
    if [ -z "${MPIRUN-}" ]; then
        echo '  left out: this build was not configured --with-petsc'
        exit 0
    fi
    OMP_NUM_THREADS=1
    export OMP_NUM_THREADS
}
