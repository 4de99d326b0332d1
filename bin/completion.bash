# Bash completion for the programs of cordes.  Options, choices, shapes and
# examples are read from each program's --help.
# shellcheck shell=bash

# _cordes_offer WORD COMPGEN-ARGUMENT...
_cordes_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "${@:2}" -- "$1")
}

_cordes_files() {
    compopt -o filenames 2>/dev/null
    _cordes_offer "$@"
}

_cordes() {
    local help line name word=$2 option='' ended='' operands=0 k
    local -A argument=()
    local IFS=$' \t\n' entry='^  ((-., )?-[^ ]+)( ([^ ]+))?'
    COMPREPLY=()
    help=$("${1/#\~\//$HOME/}" --help 2>/dev/null) || return
    while IFS= read -r line; do
        [[ $line =~ $entry ]] || continue
        for name in ${BASH_REMATCH[1]/,/}; do
            argument[$name]=${BASH_REMATCH[4]}
        done
    done <<<"$help"

    # Bash breaks words at '=' and ':', so COMP_WORDS has those on their own.
    for ((k = 1; k < COMP_CWORD; k++)); do
        name=${COMP_WORDS[k]}
        if [[ $name == [=:] ]]; then
            [[ $option ]] || option=rest
        elif [[ $option ]]; then
            option=''
        elif [[ $ended || $name != -?* ]]; then
            operands=$((operands + 1))
        elif [[ $name == -- ]]; then
            ended=yes
        elif [[ ${argument[$name]-} ]]; then
            option=$name
        fi
    done
    [[ ${COMP_WORDS[COMP_CWORD]-} == [=:] && ! $option ]] && return

    if [[ $option ]]; then
        case ${argument[$option]-} in
        *'|'*) _cordes_offer "$word" -W "${argument[$option]//|/ }" ;;
        DIR) _cordes_files "$word" -d ;;
        FILE) _cordes_files "$word" -f ;;
        esac
    elif [[ $word == -* && ! $ended ]]; then
        _cordes_offer "$word" -W "${!argument[*]}"
        return
    else
        _cordes_files "$word" -f
    fi
    case $option,$operands,${help%%$'\n'*} in
    --problem,* | ,0,*PROBLEM*)
        line=$(sed -n '/^Example problems/,/^$/s/^  //p' <<<"$help")
        _cordes_offer "$word" -W "$line"
        ;;
    ,0,*SHAPE*)
        line=$(sed -n 's/:[^ ]*/:/g; s/,//g; s/ or / /; s/^SHAPE is //p' <<<"$help")
        _cordes_offer "$word" -W "$line"
        [[ ${COMPREPLY[*]} != *: ]] || compopt +o filenames -o nospace 2>/dev/null
        ;;
    esac
    return 0
}
