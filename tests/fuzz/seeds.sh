#!/bin/sh
# Make PARSER/seeds for each parser, from the programs' output and data/.
set -eu
# shellcheck source=build-aux/uninstalled.sh
. "${top_srcdir:?}/build-aux/uninstalled.sh"
for parser in mtx convert gzip bundle msh pieces problem points; do
    rm -rf $parser/seeds
    mkdir -p $parser/seeds
done

cp "$top_srcdir"/data/*.hjb problem/seeds
echo 'if(x < 1 and y >= 2, atan2(x, y)**2, -sqrt(abs(x)) × π)' >problem/seeds/option
cat >problem/seeds/story <<'EOF'
state x, y
state k in {1, 2} from 2
let twice(v) = 2*v
sup v in {[1, 0], [0, 1]}
inf p, q in (-inf, x]
rates k = [[-exp(p), exp(p)], [q^2, 0]]
noise B, Z
corr(B, Z) = tanh(y)
let step = twice(v)*dt + [[1, 2], [3, e]]*[dB, dZ]
dx = step[1]
dy = step[k]
cost = det(I + v*transpose(v)) + mod(x, 2)*normcdf(norm(v))
boundary "wall": reflect 1
boundary where x < 0 or not y > 1: constrained
boundary y = 1: exit ln(x)
EOF
grep -v '^#' "$top_srcdir/tests/faults/attempts.txt" | while read -r line; do
    text=${line% => *}
    k=$((${k-0} + 1))
    printf 'a = 1\n%b\n' "${text% !! *}" >problem/seeds/attempt-$k
done

k=0
for shape in 'square -n 2' 'disk -n 2' 'cube -n 1 --cells tet' 'cube -n 2,1,1' \
    'square -n 1 --refine 2 --refine-where x+y<1.1' \
    'cube -n 2,1,1 --refine-where x<0.5'; do
    # shellcheck disable=SC2086 # a list of words
    mkmesh $shape --plain -o msh/seeds/$((k += 1))
done
# shellcheck disable=SC2016 # Gmsh's sections
{
    printf '%s\n' '$MeshFormat' '2.2 0 8' '$EndMeshFormat' '$Nodes' 4 '1 0 0 0' \
        '2 1 0 0' '7 1 1 0' '4 0 1 0' '$EndNodes' '$Elements' 3 '1 1 2 0 0 1 2' \
        '2 2 2 0 0 1 2 7' '3 2 0 1 7 4' '$EndElements' >msh/seeds/old
    zero='\0\0\0\0' one='\01\0\0\0' two='\02\0\0\0' three='\03\0\0\0'
    o=$zero$zero i=$zero'\0\0\0360\077' # 0.0 and 1.0
    printf '%b\n' '$MeshFormat' '2.2 1 8' "$one" '$EndMeshFormat' '$Nodes' 3 \
        "$one$o$o$o$two$i$o$o$three$o$i$o" '$EndNodes' '$Elements' 1 \
        "$two$one$zero$one$one$two$three" '$EndElements' >msh/seeds/binary2
    a=$one$zero b=$two$zero c=$three$zero
    printf '%b\n' '$MeshFormat' '4.1 1 8' "$one" '$EndMeshFormat' '$Nodes' \
        "$a$c$a$c$two$one$zero$c$a$b$c$o$o$o$i$o$o$o$i$o" '$EndNodes' \
        '$Elements' "$a$a$a$a$two$one$two$a$a$a$b$c" '$EndElements' \
        >msh/seeds/binary4
}

# Two triangles, each in a file of its own; and the same in two groups.
# shellcheck disable=SC2016 # Gmsh's sections
for part in 1 2; do
    printf '%s\n' '$MeshFormat' '2.2 0 8' '$EndMeshFormat' '$Nodes' 3 '1 0 0 0' \
        "2 $((2 - part)) $((part - 1)) 0" '3 1 1 0' '$EndNodes' '$Elements' 2 \
        "$part 2 4 1 1 1 $part 1 2 3" "$((part + 2)) 2 4 2 1 1 $part 1 2 3" '$EndElements' |
        tee msh/seeds/part$part
    printf '\f'
done >pieces/seeds/old
if command -v gmsh >/dev/null; then
    printf '%s\n' 'SetFactory("OpenCASCADE");' 'Rectangle(1) = {0, 0, 0, 1, 1};' \
        'Transfinite Curve{:} = 2;' 'Physical Curve("wall") = {1, 2};' \
        'Physical Surface(1) = {1};' >plate.geo
    gmsh -2 -part 2 -part_split plate.geo >/dev/null
    cp plate_?.msh msh/seeds
    { cat plate_1.msh && printf '\f' && cat plate_2.msh; } >pieces/seeds/new
fi

# Bundles as they are written, and repacked with their members as plain text.
printf 'a = 1\nT = 0.1\ninitial = x*y\n' >heat.hjb
mkmesh square -n 1 | hjb-evolve heat.hjb --steps 2 --quiet >bundle/seeds/evolved
mkmesh square -n 2,1 | assemble -p '2 + 2*x' --space total --no-matrix |
    schwarz-setup --coarsen 1 -q 1 |
    newton-gmres "$top_srcdir/data/pucci.hjb" --quiet >bundle/seeds/solved
cat >grid.hjb <<'EOF'
state x, y in [-1, 1]
state k in {1, 2}
rates k = [[0, 1], [2, 0]]
sup p in [-1, 1]
a = I
b = [p, k]
domain = x^2 + y^2 < 1
boundary all: exit 0
sup stop = x - 0.5
T = 0.1
terminal = 0
EOF
hjb-solve grid.hjb -n 4 --steps 2 --at 0,0,1 --quiet >bundle/seeds/grid 2>/dev/null || test $? = 3
cp "$top_srcdir/tests/io/version2-checkpoint.tar" bundle/seeds/checkpoint
cp "$top_srcdir/tests/io/version2-restricted.tar" bundle/seeds/restricted
cp "$top_srcdir/tests/io/version2-process.tar" bundle/seeds/process
for name in evolved solved grid checkpoint process; do
    mkdir $name
    tar xf bundle/seeds/$name -C $name
    cp $name/*.mtx.gz gzip/seeds
    gzip -d $name/*.gz
    cp $name/*.mtx mtx/seeds
    cp $name/*.txt bundle/seeds
    tar cf bundle/seeds/$name.plain -b 1 $name
    ln $name/format.txt "$name/$(printf %0120d 1)"
    for format in gnu pax; do
        tar cf bundle/seeds/$format -b 1 --format=$format $name/format.txt $name/0*
    done
    rm -r $name
done

matrix() {
    k=$((k + 1))
    printf '%b\n' "%%MatrixMarket $1" "$2" >mtx/seeds/$k
}
matrix 'matrix coordinate real symmetric' '2 2 3\r\n1 1 12.\n\n2 1 -.27\n2 1 1D+03'
matrix 'matrix coordinate integer skew-symmetric' '% note\n3 3 1\n3 1 -4'
matrix 'matrix array real symmetric' '2 2\n1e-320\n2.5e300\n0.1234567890123456789'
matrix 'vector coordinate double general' '3 1\n2 7'
gzip <mtx/seeds/$k >gzip/seeds/ordinary
cat gzip/seeds/ordinary gzip/seeds/ordinary >gzip/seeds/twice

printf '%s\n' 'title|key' '3 1 1 1' 'rua 2 2 3 0' '(40I2) (40I2) (8E9.1)' '1 3 4' \
    '1 2 2' '4 -1 4' >convert/seeds/free
{
    printf '%-72s%-8s\n%14d%14d%14d%14d%14d\n' title KEY 4 1 1 1 1
    printf '%-14s%14d%14d%14d%14d\n' RSA 2 2 3 0
    printf '%-16s%-16s%-20s%-20s\n' '(4I1)' '(8I1)' '(1P,3D9.2)' '(3F4.1)'
    printf '%-14s%14d%14d\n' F 1 0
    printf '%s\n' 134 122 ' 4.00D+00-1.00D+00 40.00-01' '  20 4.0'
} >convert/seeds/packed
printf '\357\273\277load,other\r\n1.5, -2e3\r\n# note\n3 4\n' >convert/seeds/columns
mkdir -p flow
cp mtx/seeds/$((k - 3)) flow/flow.mtx
cp mtx/seeds/$k flow/flow_b.mtx
tar cf bundle/seeds/collection -b 1 flow
cp convert/seeds/* bundle/seeds

hjb-eval bundle/seeds/solved --grid 2 >points/seeds/table
printf 'regime,v,S (EUR),x\n1,0.04,100,0\n' >points/seeds/states
printf '\357\273\277Title\r\n"y";"x";z\r\n0,5;1,25;3\r\n;;\r\n' >points/seeds/sheet
printf '# note\n0.5\t1e-3 2\n−1 .5 7\n' >points/seeds/plain
iconv -f UTF-8 -t UTF-16 points/seeds/sheet >points/seeds/wide
printf '"x" "y"\n"1" 0.1 0.2\n' >points/seeds/r
printf 'id,"Points:0","Points:1"\n#1,0.1,0.2\n"a\nb",1,2\n' >points/seeds/labels
printf ',0,1\n0,0.1,0.2\n' >points/seeds/pandas
