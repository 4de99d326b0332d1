#!/bin/sh
# Table 1: the condition number against the degrees p and q.
# shellcheck source=tests/paper/common.sh
. "$(dirname "$0")/common.sh"

# The five entries that are printed too low, as found by dense eigenvalues.
corrected() {
    case $1,$2 in
    7,5) echo 1766.8 ;;
    9,3) echo 49637 ;;
    10,3) echo 93135 ;;
    11,3) echo 164682 ;;
    12,3) echo 277210 ;;
    esac
}

heading 'Table 1: kappa, with h = 1/4 and H = 1/2'
while read -r p published; do
    mkmesh square -n 4 |
        assemble -p "$p" --space total --mu '10*p^2/h' --eta '10*p^6/h^3' >A.tar
    q=2
    for kappa in $published; do
        schwarz-setup A.tar --subdomains 4 --coarsen 2 -q $q | condest >report
        right=$(corrected "$p" $q)
        if [ -n "$right" ]; then
            rule="abs(a / $right - 1) < 5e-5" words="is $right, not the paper's"
        else
            rule='sprintf("%.2e", a) == sprintf("%.2e", b)' words='to three digits'
        fi
        entry "p=$p q=$q" "$(value kappa)" "$kappa" "$rule" "$words"
        echo "$p $(value kappa)" >>"column$q"
        echo "$q $(value kappa)" >>"row$p"
        q=$((q + 1))
    done
done <<END
2 2.16e1
3 3.34e2 6.71e1
4 1.94e3 3.16e2 1.35e2
5 7.22e3 1.43e3 4.11e2 2.10e2
6 2.12e4 4.40e3 1.31e3 6.44e2 3.03e2
7 5.31e4 1.10e4 3.50e3 1.70e3 8.97e2
8 1.18e5 2.46e4 7.91e3 4.27e3 2.10e3
9 2.38e5 4.88e4 1.61e4 8.68e3 4.55e3
10 4.48e5 9.17e4 3.00e4 1.64e4 8.86e3
11 7.92e5 1.61e5 5.29e4 2.90e4 1.58e4
12 1.33e6 2.71e5 8.89e4 4.87e4 2.66e4
END
for pair in 2:5.97 3:5.94 4:5.96 5:5.97 6:6.03; do
    q=${pair%:*}
    entry "rate in p, q=$q" "$(rate <"column$q")" "${pair#*:}" \
        'abs(a - b) < 0.05' 'within 0.05'
done
for pair in 6:3.60 7:3.35 8:3.25 9:3.10 10:3.00 11:2.97 12:2.97; do
    p=${pair%:*}
    entry "rate in q, p=$p" "$(rate <"row$p")" "${pair#*:}" \
        'abs(a - b) < 0.05' 'within 0.05'
done
finish
