#!/bin/sh
# The models in data, each by the command in its own heading.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

heading 'The gallery: seconds'
cp "$data"/*.hjb .
for file in *.hjb; do
    command=$(sed -n 's/^#   *\([a-z-]* -\|mkmesh\)/\1/p' "$file")
    [ -n "$command" ] || continue
    target "$file" "$(best 1 "{ $command; } >output 2>&1")" '<' 10
done
