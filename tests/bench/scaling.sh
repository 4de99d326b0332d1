#!/bin/sh
# Time and memory for each unknown, as the problem grows.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

# measure PROBLEM SHAPE N RUNS: set dofs, seconds and bytes, at degree 3.
measure() {
    seconds=$(best "$4" "mkmesh $2 -n $3 --quiet | env time -o peak -f %M \
        newton-gmres -p 3 --quiet '$data/$1.hjb' --report report >run.tar")
    dofs=$(value dofs)
    each=$(calc "1e6 * $seconds / $dofs")
    bytes=$(calc "1024 * $(cat peak) / $dofs")
    show "$2 n=$3, $dofs unknowns: microseconds each" "$each"
}

heading 'Time and memory for each unknown, at degree 3'
measure anisotropic square 64 9
small=$each
measure anisotropic square 512 2
target 'growth in the time' "$(calc "$each / $small")" '<=' 1.3
target 'peak bytes' "$bytes" '<=' 800
measure anisotropic-3d cube 26 1
target 'peak bytes' "$bytes" '<=' 1500
