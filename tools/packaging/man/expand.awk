# Copies a man page. It fills in @VERSION@, and turns each line `.\" include PAGE PART` into the
# table rows of that part of the manual, so that commands and keys are described once.

function roff(text) {
    gsub(/\]\([^)]*\)/, "]", text)
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    while (sub(/`/, "\\fB", text))
        sub(/`/, "\\fR", text)
    return "\\&" text
}

function row(line,    cell, count) {
    count = split(substr(line, 3, length(line) - 4), cell, / \| /)
    print ".TP\n" roff(cell[1]) "\n" roff(cell[count])
    if (count == 5)
        print ".br\n" roff("Values: " cell[2] ". Default: " cell[3] ". Reload: " cell[4] ".")
}

function include(page, part,    line, inside, found) {
    while ((getline line <page) > 0) {
        if (line == "<!-- begin " part " -->" || line == "<!-- end " part " -->")
            inside = !inside
        else if (inside && sub(/^### /, "", line) && gsub(/`/, "", line))
            print ".SS " line
        else if (inside && line ~ /^\| `/ && ++found)
            row(line)
        else if (inside && line != "" && line !~ /^\|/)
            print roff(line)
    }
    close(page)
    if (!found) {
        print page " has no part called " part >"/dev/stderr"
        exit 1
    }
}

$1 == ".\\\"" && $2 == "include" {
    include($3, $4)
    next
}

{
    gsub(/@VERSION@/, version)
    print
}
