#!/bin/sh
# Table 6: Newton and GMRES on the benchmark, against the number of subdomains.
# shellcheck source=tests/paper/common.sh
. "$(dirname "$0")/common.sh"

heading 'Table 6: average GMRES iterations (Newton steps), p = q = 4, H = 2h'
while read -r n published && [ "$n" -le "$LARGEST" ]; do
    mkmesh square -n "$n" | assemble_light -p 4 --no-matrix >A.tar
    count=4
    for figure in $published; do
        schwarz-setup A.tar --subdomains $count --coarsen 2 >in.tar
        newton_entry "h=1/$n N=$count" "$figure"
        count=$((4 * count))
    done
done <<END
4   17.2(5)
8   17.3(6) 19.2(6)
16  17.7(6) 18.8(6) 20(6)
32  17.7(6) 18.5(6) 19.5(6) 20.8(6)
64  17.7(6) 18.5(6) 19.5(6) 20.5(6)
128 17.3(6) 18.2(6) 19.3(6) 20.3(6)
END
for count in 4 16 64 256; do
    trend "N=$count levels off in h" level "h=[^ ]+ N=$count"
done
for n in 8 16 32 64 128; do
    trend "h=1/$n levels off in N" level "h=1/$n N=[0-9]+"
done
finish
