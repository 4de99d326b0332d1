#!/bin/sh
# Table 8: GMRES in the first Newton step, against the number of subdomains.
# shellcheck source=tests/paper/common.sh
. "$(dirname "$0")/common.sh"

heading 'Table 8: GMRES iterations in the first step, H = 2h, p = q = 2'
while read -r n published && [ "$n" -le "$LARGEST" ]; do
    mkmesh square -n "$n" | assemble_light -p 2 \
        --problem "$benchmark" --first-control theta=0 >step.tar
    count=4
    for figure in $published; do
        first_step "h=1/$n N=$count" "$figure" $count
        count=$((4 * count))
    done
done <<END
4   18
8   19 22
16  19 20 21
32  18 19 19 21
64  17 18 18 19
128 15 17 17 18
END
finish
