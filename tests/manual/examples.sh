#!/bin/sh
# The examples of the README, of the man pages and of the models' headings, as
# they are typed.  extract.awk says what counts as one.  Each document starts in
# an empty directory, and its commands run in order.
# shellcheck source=tests/manual/common.sh
. "${top_srcdir:?}/tests/manual/common.sh"

# An example runs in a shell that tells of a failure in any stage of a pipeline.
for shell in sh bash ksh ''; do
    "$shell" -o pipefail -c : 2>/dev/null && break
done
if [ -z "$shell" ]; then
    echo '1..0 # SKIP no shell here has pipefail'
    exit 0
fi

if [ -n "${MPIRUN-}" ]; then
    # shellcheck source=build-aux/loopback.sh
    . "$top_srcdir/build-aux/loopback.sh"
    mkdir launcher
    printf '#!/bin/sh\nOMP_NUM_THREADS=1 exec "%s" "$@"\n' \
        "$(command -v "$MPIRUN")" >launcher/mpirun
    chmod +x launcher/mpirun
    PATH=$PWD/launcher:$PATH
fi

builders='./bootstrap ./configure ../configure autoreconf make cc c++ dpkg-buildpackage
    rpmbuild sudo'
# shellcheck disable=SC2086 # lists of words
commands=$(printf '%s\n' $programs $builders mpirun cat echo tar |
    sed 's/[.+]/[&]/g' | paste -s -d ' ' -)

# needs_terminal FILE: its command is one that answers in words there.
needs_terminal() {
    grep -Eq '(^|[|] )hjb-(solve|simulate|forward)[^|]*$' "$1" &&
        ! grep -Eq '[|]$|>| -o | --report | --csv - ' "$1"
}

# at_terminal COMMAND: run it with a terminal for its standard output.
at_terminal() {
    SHELL=/bin/sh timeout -k 5 600 script -qec "$1 2>&3" /dev/null 3>&2
}

# obstacle FILE: say why its command cannot run here, if it cannot.
obstacle() {
    read -r word _ <"$1"
    for builder in $builders; do
        [ "$word" != "$builder" ] || echo 'it builds or installs'
    done
    if grep -q hjb-plot "$1" && ! is_built hjb-plot; then
        echo 'this build has no cairo'
    elif grep -q mpirun "$1" && [ -z "${MPIRUN-}" ]; then
        echo 'this build has no PETSc'
    elif needs_terminal "$1" && ! at_terminal 'test -t 1' </dev/null >&2; then
        echo 'there is no script(1) to give it a terminal'
    fi
}

# runs FILE: its command succeeds, and prints only what a terminal would take.
runs() {
    cat "$1"
    if needs_terminal "$1"; then
        (cd work && at_terminal "$shell ../$1") </dev/null >screen || return
        tr -d '\r' <screen >stdout
    else
        (cd work && timeout -k 5 600 "$shell" -e -o pipefail "../$1") \
            </dev/null >stdout || return
    fi
    cat stdout >>printed
    tr -d '\000' <stdout >legible
    cmp legible stdout
}

# is_printed FILE: the last block of commands printed this.
is_printed() {
    cat printed
    awk -f "$here/shown.awk" "$1" printed
}

# solves FILE
solves() {
    mkmesh square -n 4 | newton-gmres "$1" --quiet --report -
}

# is_excerpt FILE EXAMPLE: each of its lines is one of that example's.
is_excerpt() {
    test -f "$data/$2" && ! grep -Fvxf "$data/$2" "$1"
}

# try NAME MARGIN: the examples of the document on standard input.
try() {
    rm -rf work block
    mkdir work block
    awk -v to=block -v margin="$2" -v commands="$commands" \
        -f "$here/extract.awk" >blocks || exit 99
    while read -r number kind line example; do
        file=block/$number
        what="$1:$line: $(sed 's/ *#.*//; q' "$file")"
        [ "$kind" != first ] || { : >printed && missed=; }
        case $kind in
        first | command)
            why=$(obstacle "$file")
            missed=${why:-$missed}
            if [ -n "$why" ]; then
                skip "$what" "$why"
            else
                check "$what" runs "$file"
            fi
            ;;
        output)
            if [ -n "$missed" ]; then
                skip "$1:$line: the output" "$missed"
            else
                check "$1:$line: the output" is_printed "$file"
            fi
            ;;
        problem) check "$1:$line: the problem" solves "$file" ;;
        excerpt) check "$1:$line: from $example" is_excerpt "$file" "$example" ;;
        model)
            check "$1:$line: the model" \
                hjb-solve "$file" --accuracy 1e-2 --quiet --report -
            ;;
        source) skip "$1:$line" 'it is C, which make installcheck tries' ;;
        *) echo "# $1:$line is a table or a formula" ;;
        esac
    done <blocks
}

has_commands() {
    grep -q first blocks
}

# faults LINE...: the numbers of the checks that fail on such an example.
faults() {
    printf '%s\n' '.SH EXAMPLES' .EX "$@" .EE | plain - |
        (check_count=0 && try sample '' 2>&1) |
        awk '/^not ok/ { printf "%s", $3 }'
}

check 'a failure early in a pipeline is seen' \
    test "$(faults true 'false |' '    cat' true)" = 2
check 'so is binary output' test "$(faults 'mkmesh square')" = 1
check 'and a dash that could not be pasted' \
    test "$(faults 'mkmesh \-\-version' 'mkmesh --version')" = 2
check 'and other output than is shown' test "$(faults 'echo u 0.253' .EE \
    'It prints:' .EX 'u 0.25' .EE 'It prints:' .EX 'u 0.251')" = 3
check 'also at the end of a sentence' test "$(faults 'echo It is 0.253.' .EE \
    'It prints:' .EX 'It is 0.25.' .EE 'It prints:' .EX 'It is 0.251.')" = 3
check 'and a line that a model does not have' test "$(faults true .EE \
    'From room.hjb:' .EX 'state z in [0, 1]')" = 2

try README '    ' <"$top_srcdir/README"
check 'the README has examples' has_commands

for page in "$top_srcdir"/man/*.[1-8]; do
    plain "$page" >text
    try "${page##*/}" '' <text
    case $page in
    *.1 | *tutorial*) check "${page##*/} has examples" has_commands ;;
    esac
done

for model in "$data"/*.hjb; do
    name=$(basename "$model" .hjb)
    if grep -q "^run $name\$" "$top_srcdir/tests/pipeline/gallery.sh"; then
        echo "# $name.hjb is run by tests/pipeline/gallery.sh"
    elif grep -q '^state ' "$model"; then
        echo "# $name.hjb states its own domain, so it needs no command"
    elif economical; then
        skip "$name.hjb" 'ECONOMICAL is set'
    else
        try "$name.hjb" '#   ' <"$model"
        check "$name.hjb has a command" has_commands
    fi
done
check_done
