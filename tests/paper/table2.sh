#!/bin/sh
# Table 2: the condition number against H/h.
# shellcheck source=tests/paper/common.sh
. "$(dirname "$0")/common.sh"

# The published entries contradict Table 1, whose first entry is this table's
# first.  Ours are held to an independent computation, and the rate to 3.
heading 'Table 2: kappa, with p = q = 2 and H = 1/2'
while read -r n published right; do
    mkmesh square -n "$n" |
        assemble -p 2 --space total --mu '10*p^2/h' --eta '10*p^6/h^3' |
        schwarz-setup --subdomains 4 --coarsen $((n / 2)) | condest >report
    entry "h=1/$n" "$(value kappa)" "$published" \
        "abs(a / $right - 1) < 5e-5" "is $right, not the paper's"
    echo "$n $(value kappa)" >>kappas
done <<END
4 1.57e2 21.578
8 1.19e3 181.44
16 1.08e4 1720.2
32 8.90e4 14985
END
entry rate "$(rate <kappas)" 3.06 'abs(a - 3) < 0.25' 'within 0.25 of 3'
finish
