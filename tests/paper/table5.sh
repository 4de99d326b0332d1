#!/bin/sh
# Table 5: Newton and GMRES on the benchmark, against p and q.
# shellcheck source=tests/paper/common.sh
. "$(dirname "$0")/common.sh"

# Below full size, two rows on a coarser mesh show the same trends.
n=$((LARGEST < 32 ? 8 : 32))
heading "Table 5: average GMRES iterations (Newton steps), h = 1/$n, H = 2h" \
    'paper, h=1/32'
while read -r p published && [ "$p" -le $((n == 32 ? 8 : 4)) ]; do
    mkmesh square -n $n | assemble_light -p "$p" --no-matrix >A.tar
    q=3
    for figure in $published; do
        schwarz-setup A.tar --subdomains $((n * n / 4)) --coarsen 2 -q $q >in.tar
        newton_entry "p=$p q=$q" "$figure(6)"
        q=$((q + 1))
    done
    trend "p=$p falls with q" fall "p=$p q=."
done <<END
3 22.0
4 25.8 20.8
5 28.8 22.0 20.8
6 31.5 23.3 22.2 20.8
7 35.2 24.0 23.5 21.2
8 37.0 25.2 25.0 21.8
END
trend 'q=3 rises with p' rise 'p=. q=3'
finish
