#!/bin/sh
# hjb-plot's files, their words, and the values that their colours stand for.
# shellcheck source=tests/answer/drawing.sh
. "${top_srcdir:?}/tests/answer/drawing.sh"

mkmesh square -n 4 | assemble -p '3 + (x > 0.5)' | schwarz-setup --subdomains 4 |
    newton-gmres --quiet "$data/anisotropic.hjb" >run.tar
all=u,theta,R,error,estimate,mesh,degree,subdomains
hjb-plot --field $all --dpi 40 <run.tar >all.png
check "a PNG file" test "$(tail -c +2 all.png | head -c 3)" = PNG
hjb-plot --field $all --dpi 40 run.tar -o all.PDF
check "a PDF file" test "$(head -c 4 all.PDF)" = %PDF

says '0|0.2|0.4|0.6|0.8|1.0|u|x|y|' run.tar
says '|R|x|y|−π/2|−π/4|0|π/4|π/2|' run.tar --field R
says '|theta|x|y|1.0472|' run.tar --field theta
says '|degree|x|y|3|4|' run.tar --field degree
says '|4 subdomains|x|y|1|2|3|4|' run.tar --field subdomains
says '|y|10⁻⁶|10⁻⁵|10⁻⁴|10⁻³|' run.tar --field estimate --range 1e-6,1e-3
says '&lt;/svg&gt; &amp; α %s|' run.tar --title '</svg> & α %s'
mkmesh box:1e6,1000001,0,4e-7 -n 2 >far.msh
says '1000000.5|1000001.0|0|2×10⁻⁷|4×10⁻⁷|mesh|' far.msh --field mesh
evolve initial 0 0.3 1
says '|s at t = 0.3|x|y|0.56522|' initial --field s --time 0.3

cat >kinds.hjb <<END
sup w in {-1, 2.5}
sup phi in [0, 2*pi]
sup half in [0, pi]
sup R in rotations
a = 3 + w/4
b = [cos(phi), sin(phi)] + [cos(half), 0] + rotate(R, [1, 0])
c = 9
f = x - y
END
mkmesh square -n 1 | newton-gmres --quiet --scan 5 kinds.hjb >kinds.tar
says '|w|x|y|−1|2.5|' kinds.tar --field w --size 1
says '|phi|x|y|0|π/2|π|3π/2|2π|' kinds.tar --field phi --size 1
says '|half|x|y|0|2|' kinds.tar --field half --size 1
says '|R|x|y|−π|−π/2|0|π/2|π|' kinds.tar --field R --size 1
mkmesh cube -n 1 | newton-gmres --quiet "$data/anisotropic-3d.hjb" >cube.tar
says '|R_z at x = 1|y|z|' cube.tar --field R --slice x=1

echo old >kept.png
check_exit 1 "uyy, theta, R" "hjb-plot run.tar --field thta -o kept.png"
check_exit 1 "has no solution" "hjb-plot far.msh -o kept.png"
check_exit 1 "has no subdomains" "hjb-plot cube.tar --field subdomains -o kept.png"
check_exit 1 "the error is unknown" "hjb-plot kinds.tar --field error -o kept.png"
check_exit 1 "but for the last time" \
    "hjb-plot initial --field estimate --time 0 -o kept.png"
check_exit 1 "misses the mesh" "hjb-plot cube.tar --slice z=2 -o kept.png"
check_exit 1 "needs a 3D mesh" "hjb-plot run.tar --slice z=0 -o kept.png"
check_exit 1 "no cell" "hjb-plot run.tar --window 2,3,0,1 -o kept.png"
check_exit 2 "LOW < HIGH" "hjb-plot run.tar --range 1,1 -o kept.png"
check_exit 2 "UTF-8" "hjb-plot run.tar --title $(printf '\351') -o kept.png"
check_exit 2 "must end in" "hjb-plot run.tar -o u.jpg"
check "a failure leaves the old picture" test "$(cat kept.png)" = old

skip_unless "Python is missing" "$python" -c 'import zlib'

printf 'a = 1\ng = x + 2*y\n' >plane.hjb
mkmesh polygon:0,0:1,0:0,1 -n 2 | newton-gmres --quiet plane.hjb >plane.tar
shows 0.11,0.71 0.765 plane.tar --range 0,2 --window 0,1,0,1
shows 0.61,0.61 blank plane.tar
shows 0.51,0.11 0.6825 plane.tar --range 0,2 --window 0,0.5,0.5,1
printf 'a = 1\ng = x + 2*y + 4*z\n' >plane.hjb
mkmesh cube -n 2 --cells tet | newton-gmres --quiet plane.hjb >plane.tar
shows 0.11,0.71 0.4413 plane.tar --range 0,8
shows 0.11,0.71 0.4437 plane.tar --range 0,8 --slice y=0.3
shows 0.11,0.71 0.5075 plane.tar --range 0,8 --slice x=1
newton-gmres --quiet plane.hjb house.msh >plane.tar
shows 0.51,0.51 0.7413 plane.tar --range 0,8 --slice z=1.1 --window 0,1,0,1
shows 0.11,0.51 blank plane.tar --slice z=1.1 --window 0,1,0,1
check_done
