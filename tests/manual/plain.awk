# Take the fonts and the escapes out of a man page, line for line.
#
# In an example, - and ' must be written \- and \(aq, or groff may set them as
# a hyphen and a quotation mark.  Here they become such, so that a command that
# could not be pasted from the page does not run.

function unescape(text,    out, at, code) {
    out = ""
    while ((at = index(text, "\\")) > 0) {
        out = out substr(text, 1, at - 1)
        code = substr(text, at + 1, 1)
        code = substr(text, at + 1, code == "(" ? 3 : code == "f" ? 2 : 1)
        text = substr(text, at + 1 + length(code))
        if (code in meaning)
            out = out meaning[code]
        else if (code !~ /^f/)
            out = out "\\" code
    }
    return out text
}

# The arguments of a macro, with glue between them.
function arguments(text, glue,    out, word) {
    out = ""
    while (match(text, /"[^"]*"|[^ ]+/)) {
        word = substr(text, RSTART, RLENGTH)
        text = substr(text, RSTART + RLENGTH)
        gsub(/"/, "", word)
        out = out (out == "" ? "" : glue) word
    }
    return out
}

BEGIN {
    meaning["-"] = "-"
    meaning["e"] = meaning["(rs"] = "\\"
    meaning["&"] = meaning["%"] = ""
    meaning["(aq"] = "'"
    meaning["(dq"] = "\""
    meaning["(ha"] = "^"
    meaning["(ti"] = "~"
}

/^\.E[XE]/ { example = $1 == ".EX" }
example && !/^\./ {
    gsub(/\\-/, "\001")
    gsub(/-/, "‐")
    gsub(/\001/, "-")
    gsub(/'/, "’")
    gsub(/\^/, "ˆ")
}
/^\.[BI] / { $0 = arguments(substr($0, 4), " ") }
/^\.[BIR][BIR] / { $0 = arguments(substr($0, 5), "") }
{ print unescape($0) }
