# Find the blocks of a document, write them to numbered files in the directory
# `to`, and list them as lines of NUMBER KIND LINE.
#
# A block is what stands between .EX and .EE in the output of plain.awk, or is
# indented by `margin` in a text file.  By the first rule that fits, its kind is
#
#   output    if the text before it ends with "prints:"
#   source    if it is C
#   problem   if it begins with a param, and has no state line
#   excerpt   if it has one, and the text before it ends with "NAME.hjb:"; the
#             name then follows in the list
#   model     if it has one, and no command
#   command   if it is under EXAMPLES, or a line of it starts with one of the
#             `commands`: then each command of the block is a file, and the
#             first is of the kind "first"
#   display   a table or a formula

function emit(kind, from, last, name,    file, i) {
    file = to "/" ++count
    for (i = from; i <= last; i++)
        print line[i] >file
    close(file)
    print count, kind, start + from - 1, name
}

function emit_commands(    from, i, tag) {
    from = 1
    for (i = 1; i <= n; i++) {
        if (match(line[i], /<<[A-Z]+/)) {
            tag = substr(line[i], RSTART + 2, RLENGTH - 2)
            while (i < n && line[i] != tag)
                i++
        }
        if (i < n && (line[i] ~ /[|&\\]$/ || line[i + 1] ~ /^( |done|$)/))
            continue
        emit(from == 1 ? "first" : "command", from, i)
        from = i + 1
    }
}

function finish(    i, is_c, is_shell, has_states) {
    for (i = 1; i <= n; i++) {
        is_c += line[i] ~ /^#include|\);$|^};?$/
        is_shell += line[i] ~ starts
        has_states += line[i] ~ /^state /
    }
    if (n == 0)
        return
    if (before ~ /prints:$/)
        emit("output", 1, n)
    else if (is_c && !is_shell)
        emit("source", 1, n)
    else if (line[1] ~ /^param / && !has_states)
        emit("problem", 1, n)
    else if (has_states && match(before, /[a-z0-9-]+[.]hjb`?:$/))
        emit("excerpt", 1, n, substr(before, RSTART, index(substr(before, RSTART), ".") + 3))
    else if (has_states && !is_shell)
        emit("model", 1, n)
    else if (is_shell || section == "EXAMPLES")
        emit_commands()
    else
        emit("display", 1, n)
    n = 0
    before = ""
}

function add(text) {
    if (n == 0)
        start = NR
    line[++n] = text
}

BEGIN {
    gsub(/ +/, "|", commands)
    starts = "(^|[|] )(" commands ")( |$)"
}

margin != "" && index($0, margin) == 1 && (n > 0 || blank) {
    add(substr($0, length(margin) + 1))
    next
}
/^\.E[XE]/ { inside = $1 == ".EX" }
inside && $1 != ".EX" { add($0); next }
{ finish(); blank = /^#?$/ }
/^\.SH/ { section = $2 }
/^[^.]/ { before = $0 }
END { finish() }
