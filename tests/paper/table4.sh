#!/bin/sh
# Table 4: Newton and GMRES on the benchmark, against h and H/h.
# shellcheck source=tests/paper/common.sh
. "$(dirname "$0")/common.sh"

heading 'Table 4: average GMRES iterations (Newton steps), with p = q = 2'
while read -r n count published && [ "$n" -le "$LARGEST" ]; do
    mkmesh square -n "$n" | assemble_light -p 2 --no-matrix >A.tar
    ratio=2
    for figure in $published; do
        schwarz-setup A.tar --subdomains "$count" --coarsen $ratio >in.tar
        newton_entry "h=1/$n N=$count H=${ratio}h" "$figure"
        ratio=$((2 * ratio))
    done
    trend "h=1/$n N=$count rises with H" rise "h=1/$n N=$count H=.h"
done <<END
4    4 14.3(6)
8    4 15.2(5) 18.8(5)
8   16 17.8(5)
16   4 15.4(5) 20.0(5) 26.8(5)
16  16 18.0(5) 25.0(5)
32   4 16.3(6) 19.7(6) 29.5(6)
32  16 17.3(6) 24.0(6) 36.5(6)
64   4 16.0(6) 18.3(6) 26.3(6)
64  16 17.2(6) 22.0(6) 32.8(6)
128  4 16.3(6) 18.3(6) 23.0(6)
128 16 17.0(6) 19.8(6) 28.0(6)
END
if [ "$LARGEST" -ge 32 ]; then
    heading 'Table 4: h = 1/32 and N = 4, against an independent computation' \
        independent
    set -- 22.9 15.2 29.6 17.5 39.4 23.2
    for ratio in 2 4 8; do
        for k in 'sqrt(3)/pi^2' 5; do
            average=$(grep -F "$k h=1/32 N=4 H=${ratio}h " averages | cut -d ' ' -f 5)
            entry "H=${ratio}h k=$k" "$average" "$1" 'abs(a - b) < 0.5' 'within 0.5'
            shift
        done
    done
fi
heading 'Table 4: the averages from the coarsest mesh to the finest' ''
for count in 4 16; do
    for ratio in 2 4 8; do
        trend "N=$count H=${ratio}h levels off in h" level \
            "h=[^ ]+ N=$count H=${ratio}h"
    done
done
finish
