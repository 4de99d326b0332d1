#!/bin/sh
# hjb-plot's densities, paths, contours, scales and titles.
# shellcheck source=tests/answer/drawing.sh
. "${top_srcdir:?}/tests/answer/drawing.sh"
# shellcheck source=tests/process/common.sh
. "$top_srcdir/tests/process/common.sh"

# reads WANT TOLERANCE QUESTION ARGUMENT...: see lines.py.
reads() {
    want=$(formula "$1") tolerance=$2 question=$3
    shift 3
    hjb-plot --dpi 100 -o lines.svg "$@" || : >lines.svg
    # shellcheck disable=SC2086 # a list of words
    check_near "$*: $question" \
        "$("$python" "$top_srcdir/tests/answer/lines.py" lines.svg $question)" "$want" "$tolerance"
}

# shapes ARGUMENT...: the number of them in that picture.
shapes() {
    hjb-plot --dpi 40 --format svg "$@" | grep -c '<path'
}

# Two independent states, with normal laws of variance 1/2; u = 9 + x + y/2.
model plane 'state x, y in (-inf, inf) from 0' 'noise B, Z' 'dx = -x*dt + dB' \
    'dy = -y*dt + dZ' 'reward = 9 + 2*x + y' 'discount = 1'
hjb-forward --quiet plane.tar --accuracy 0.01 -o normal.tar
hjb-forward --quiet ou.tar -o law.tar
hjb-forward --quiet ou.tar --time 0.5 -o later.tar
hjb-forward --quiet huggett.tar -o wealth.tar

says '|x|density|' law.tar
says '|t = 0.5|x|density|' later.tar
says '|a|density|y = 0.1|y = 0.2|mass 0.37' wealth.tar
says ' at a = −0.02|' wealth.tar
says '|density|x|y|' normal.tar
reads '1 / sqrt(0.72 * pi)' 0.01 'curve 1 1' law.tar
reads 'exp(-0.25) / sqrt(pi)' 0.01 'curve 1 0.5' normal.tar --axes x
reads 'exp(-1.25) / pi' 0.02 'curve 1 0.5' normal.tar --slice y=1
shows 0.51,0.51 "$(formula 'exp(-2 * 0.51^2) / pi / 0.4')" normal.tar --range 0,0.4 --window 0,1,0,1

hjb-simulate --quiet ou.tar --paths 7 -o line.tar
hjb-simulate --quiet plane.tar --paths 7 -o trails.tar
says '|time|x|start|' line.tar
says '|paths|start|' trails.tar
says '|time|y|' trails.tar --field paths_y
check '--paths 0 draws none' test "$(shapes trails.tar --paths 0)" = "$(shapes plane.tar)"
one=$(shapes trails.tar --paths 1) three=$(shapes trails.tar --paths 3)
check 'each path adds its line' test "$three" -ge $((one + 2)) -a "$(shapes trails.tar)" -ge $((three + 4))

says '8.25|9.75|' plane.tar --levels 8.25,9.75
says '8|9|10|' plane.tar --contours 4 --window -1,1,-1,1
hjb-plot plane.tar --dpi 100 --levels u=9.5 -o lines.svg
check_near 'a contour is where u has its level' \
    "$("$python" "$top_srcdir/tests/answer/lines.py" lines.svg contour 0.4)" 0.3 0.02

# A pointed end is a filled shape, with its outline.
hjb-plot plane.tar --dpi 40 --range 8,10 -o clipped.svg
hjb-plot plane.tar --dpi 40 --range 8,10 --window -0.5,0.5,-0.5,0.5 -o whole.svg
check 'a bar that --range clips has two pointed ends' \
    test "$("$python" "$top_srcdir/tests/answer/lines.py" clipped.svg points)" = 2
check 'and another has none' \
    test "$("$python" "$top_srcdir/tests/answer/lines.py" whole.svg points)" = 0

hjb-solve --quiet merton.hjb --accuracy 1e-2 -o merton.tar
says '0.1|1|10|0.01|0.1|1|W|C|' merton.tar --field C --log W,C --window 0.05,20,0.003,2
shows 0.51,0.51 "$(formula 'log(exp(-2 * 0.51^2) / pi / 0.01) / log(100)')" normal.tar \
    --log density --range 0.01,1 --window 0,1,0,1
says '|100|W|C|' merton.tar --field C,p --range 0,100 --range p=0,3
says '|3.0|W|p|' merton.tar --field C,p --range 0,100 --range p=0,3
says '|Risky share|W|p|' merton.tar --panel-title 'p=Risky share'

check_exit 0 'the font has no glyph for' "hjb-plot ou.tar --dpi 40 --title '$(printf '\364\217\277\275')' -o x.png"
hjb-plot ou.tar --dpi 40 --title 'Value, σ = 0.6' -o x.png 2>log
check 'and no warning for one that it has' test ! -s log
check_exit 1 'no density; hjb-forward adds it' 'hjb-plot ou.tar --field density -o x.png'
check_exit 1 'no paths to draw; hjb-simulate adds them' 'hjb-plot ou.tar --field paths -o x.png'
check_exit 1 'names no state or control' 'hjb-plot line.tar --field paths_z -o x.png'
check_exit 2 "the picture has no panel 'c'" 'hjb-plot ou.tar --range c=0,1 -o x.png'
check_exit 2 'the axis begins at' 'hjb-plot ou.tar --log x --window -1,2 -o x.png'
check_exit 1 'no positive value' 'hjb-plot merton.tar --log u -o x.png'
check_exit 2 'FIELD=TEXT' 'hjb-plot ou.tar --panel-title Value -o x.png'
check_done
