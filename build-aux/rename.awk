# Copy a man page, with the programs listed in $old renamed to those in $new.
# A name such as "assemble" is also a word, so it is changed only where it is
# marked as a name: in the title, under NAME, in bold, and in examples.
BEGIN {
    split(ENVIRON["new"], new)
    for (k = split(ENVIRON["old"], old); k > 0; k--) {
        renamed[old[k]] = new[k]
        capitals[toupper(old[k])] = toupper(new[k])
    }
}

# Replace those words of the text that are keys of the table.
function rename(text, table,    done, word, key, name) {
    while (match(text, /\\f[BIRP]|([A-Za-z0-9_.\/-]|\\-)+/)) {
        done = done substr(text, 1, RSTART - 1)
        key = word = substr(text, RSTART, RLENGTH)
        text = substr(text, RSTART + RLENGTH)
        gsub(/\\-/, "-", key)
        if (key in table) {
            name = table[key]
            if (key != word)
                gsub(/-/, "\\-", name)
            word = name
        }
        done = done word
    }
    return done text
}

/^\.(EX|nf|TS)/ { verbatim = 1 }
/^\.(EE|fi|TE)/ { verbatim = 0 }
/^\.TH / { $0 = rename($0, capitals) }
verbatim || /^\.(B|BI|BR|RB|SY) / || /\\fB/ { $0 = rename($0, renamed) }
previous == ".SH NAME" { $1 = rename($1, renamed) }
{
    print
    previous = $0
}
