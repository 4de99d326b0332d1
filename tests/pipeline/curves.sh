#!/bin/sh
# Polygons that stand for curved domains, with u = 0 on the boundary.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

# centre PROBLEM P MKMESH-ARGUMENT...: u at the origin, to the file at.csv.
centre() {
    problem=$1 p=$2
    shift 2
    mkmesh "$@" | newton-gmres "$problem" -p "$p" --quiet --report report |
        hjb-eval --at 0,0 >at.csv
}

for mesh in 'disk -n 4' 'disk -n 16 --cells quad' 'disk -n 4 --refine 2'; do
    # shellcheck disable=SC2086 # a list of words
    centre "$data/torsion.hjb" 3 $mesh
    check_below "torsion on $mesh" "$(worst at.csv 'u - 0.25')" 1e-9
done

# An ellipse with half-axes 2 and 1, whose sides differ in length.
for n in 24 48; do
    centre "$data/torsion.hjb" 3 -n 8 "polygon$(awk -v n=$n 'BEGIN {
        for (k = 0; k < n; k++) {
            t = 2 * atan2(0, -1) * k / n
            printf ":%.15g,%.15g", 2 * cos(t), sin(t)
        } }')"
    check_below "torsion in an ellipse of $n sides" "$(worst at.csv 'u - 0.4')" 1e-4
done

# The least time to leave the disk at speed 1 is 1 - D Ein(1/D) from the centre.
printf '%s\n' 'inf heading in [-pi, pi]' 'a = 1/2' \
    'b = [cos(heading), sin(heading)]' 'f = -1' >escape.hjb
centre escape.hjb 3 disk -n 16
check_below 'the time to leave a disk' "$(worst at.csv 'u - 0.3403683')" 1e-4

# Corners that are no curve.  A fit by harmonic polynomials gives 0.2024.
mkmesh disk -n 2 | hjb-adapt "$data/torsion.hjb" --target 3e-3 --quiet |
    hjb-eval --at 0,0 >at.csv
check_below 'a hexagon keeps its corners' "$(worst at.csv 'u - 0.2024')" 1e-4
check_done
