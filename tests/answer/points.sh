#!/bin/sh
# Files of points as people save them: read rightly, or refused.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

mkmesh box:-2,2,-2,2 -n 1 | newton-gmres --quiet -p 3 cubic2.hjb >run.tar
hjb-eval run.tar --at 0.5,-0.25 --at 1.125,1 >clean
check "--at keeps its order" test "$(cut -d , -f 1,2 clean | tr '\n' ' ')" = \
    "x,y 0.5,-0.25 1.125,1 "

# same WHAT FORMAT: printf's output is read as those two points.
same() {
    printf '%b' "$2" >points
    hjb-eval run.tar --points points >table
    check "$1" cmp table clean
}
same "commas" '0.5,-0.25\n1.125,1'
same "blanks and comments" '# two\n\n  .5   -2.5e-1\n+1.125\t\t1.\n'
same "blanks beside commas" '0.5 ,\t-0.25\n1.125, 1,\n,,\n'
same "a BOM and CRLF" '\0357\0273\0277X,Y\r\n0.5,-0.25\r\n1.125,1\r\n'
same "a pasted minus" '0.5,\0342\0210\02220.25\n1.125,1\n'
same "semicolons" 'sep=;\nx;y\n0,5;-0,25\n1,125;1\n'
same "decimal commas and tabs" '0,5\t-0,25\n1,125\t1\n'
same "decimal commas and spaces" '0,5 -0,25\n1,125 1\n'
same "decimal commas in quotes" '"0,5","-0,25"\n"1,125",1\n'
same "columns by name" ',y [m],"a, b",x (m)\n0,-0.25,"c, d",0.5\n1,1,,1.125\n'
same "a header in a comment" '# y x\n-0.25 0.5\n1 1.125\n'
same "a comment that is no header" '# y is after x\n0.5 -0.25\n1.125 1\n'
same "a title" 'Points of 2026\n\nx,y,z\n0.5,-0.25,0\n1.125,1,0\n'
same "other names" 'S1,S2\n0.5,-0.25\n1.125,1\n'
iconv -f UTF-8 -t UTF-16 points | hjb-eval run.tar --points - >table
check "UTF-16 on standard input" cmp table clean

# refused WORDS FORMAT
refused() {
    printf '%b' "$2" >points
    check_exit 1 "$1" "hjb-eval run.tar --points points -o kept"
}
echo old >kept
refused "points: line 4: the point (3, 0.5) is outside" 'x,y\n0,0\n\n3,0.5\n'
refused "line 1: 'O.5' is not a finite number" 'O.5,1\n1,1\n'
refused "line 2: 'nan' is not" '1,1\nnan,1\n'
refused "line 1: 'nan' is not" 'nan,nan\n1,1\n'
refused "line 2: '' is not" '1,1\n,1\n'
refused "line 1: expected 2 values" '0,5,0,25\n'
refused "line 2: expected 2 values" '0,5;1\n0,5\n'
refused "line 2: expected 2 values as in the header" 'x,y\n0,5,1\n'
refused "line 1: the comma may be" '1,125\t1\n'
refused "line 2: numbers are written with both" '0.5;1\n1,125;1\n'
refused "line 2: z is not 0" 'x,y,z\n0,0,1\n'
refused "line 1: the heading has x or y out of its place" 'y,w\n0,1\n'
refused "line 1: the heading has x or y out of its place" 'x,x\n0,1\n'
refused "line 2: '#N/A' is not" '1,1\n#N/A,1\n'
refused "line 1: '#DIV/0!' is not" '#DIV/0!,#DIV/0!\n1,1\n'
refused "holds no points" 'x,y\n'
check "a failure leaves the old output" test "$(cat kept)" = old
check_exit 1 "--at 1,1,1: expected 2 values" "hjb-eval run.tar --at 1,1,1"
check_done
