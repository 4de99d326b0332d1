#!/bin/sh
# Table 7: GMRES in the first Newton step, against h and p.
# shellcheck source=tests/paper/common.sh
. "$(dirname "$0")/common.sh"

heading 'Table 7: GMRES iterations in the first step, H = 2h, 4 subdomains'
while read -r n published && [ "$n" -le "$LARGEST" ]; do
    p=2
    for figure in $published; do
        mkmesh square -n "$n" | assemble_light -p $p \
            --problem "$benchmark" --first-control theta=0 >step.tar
        first_step "h=1/$n p=$p" "$figure" 4
        p=$((p + 1))
    done
done <<END
4  18 21 21 22
8  19 20 19 20
16 19 19 19 19
32 18 19 17 18
64 17 19 16 17
END
finish
