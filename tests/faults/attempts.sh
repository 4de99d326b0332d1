#!/bin/sh
# Problem files and points as people first write them.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

mkmesh square -n 1 -o square
grep -v '^#' "$top_srcdir/tests/faults/attempts.txt" >attempts
while read -r line; do
    text=${line% => *}
    printf 'a = 1\n%b\n' "${text% !! *}" >m.hjb
    case $line in
    *' => '*)
        check_near "$text" "$(newton-gmres m.hjb square --quiet |
            hjb-eval --at 0.5,0.25 | sed -n 2p | cut -d , -f 3)" "${line#* => }" 1e-7
        ;;
    *) check_exit 1 "${line#* !! }" 'newton-gmres m.hjb square' ;;
    esac </dev/null
done <attempts

# A suggestion that would change the equation is not made.
for name in u w v 'lg(x)' 'sec(x)' 'tg(x)' 'cosh2(x)' 'min2(x)' r pj; do
    printf 'a = 1\ng = %s\n' "$name" >m.hjb
    check_exit 1 m.hjb:2: 'newton-gmres m.hjb square'
    check "nothing is suggested for $name" test "$(grep -c 'did you mean' stderr.log)" = 0
done

printf 'a = 1\ng = x + 10*y\n' >m.hjb
newton-gmres m.hjb square --quiet -o u.tar

# points WHAT TEXT VALUES: u at the points of the file.
points() {
    printf '%b\n' "$2" >list
    hjb-eval u.tar --points list >table 2>stderr.log
    check "$1" test "$(awk -F , 'NR > 1 { printf "%.6g ", $3 }' table)" = "$3 "
}
points 'labels that start like comments' 'id,x,y\n#7,0.1,0.2\n# a remark\n%a,0.3,0.4\nb,0.5,0.6' '2.1 4.3 6.5'
points "R's write.table" '"x" "y"\n"1" 0.1 0.2\n"2" 0.3 0.4' '2.1 4.3'
points "R's write.csv" '"","y","x"\n"1",0.2,0.1' 2.1
points ParaView '"T","Points:0","Points:1","Points:2"\n300,0.1,0.2,0' 2.1
points COMSOL '% Model: plate.mph\n% Dimension: 2\n% x    y    T (K)\n0.1  0.2  300' 2.1
points 'pandas, with its index' ',0,1\n0,0.1,0.2\n1,0.3,0.4' '2.1 4.3'
points 'a line break in a field' 'note,x,y\n"one\ntwo",0.1,0.2' 2.1
points 'pandas, without' '0,1\n0.1,0.2' '10 2.1'
check 'which is ambiguous' grep 'warning: .*pandas' stderr.log
check_done
