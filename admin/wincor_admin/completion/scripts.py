"""What each shell runs at a Tab.

It hands over the line up to the cursor. The answer's first line is "files", "folders" or "words",
and each further line is a word, a tab and the word's meaning.
"""

_BASH = r"""# Completion of wincor(1) for bash.
_wincor() {
    local line=${COMP_LINE:0:COMP_POINT} kind word
    # bash replaces only what follows the last = or : of a word.
    local kept=${line##* }
    kept=${kept%"${kept##*[=:]}"}
    COMPREPLY=()
    {
        read -r kind
        while IFS=$'\t' read -r word _; do
            COMPREPLY+=("${word#"$kept"}")
            [[ $word == *= ]] && compopt -o nospace
        done
    } < <("${1/#\~\//$HOME/}" completion bash --line="$line" 2>/dev/null)
    case $kind in
        files) compopt -o default ;;
        folders) compopt -o dirnames ;;
    esac
}
complete -F _wincor wincor
"""

_ZSH = r"""#compdef wincor
_wincor() {
    local line="${words[1,CURRENT-1]} $PREFIX"
    local -a answer entries
    answer=("${(@f)$(${~words[1]} completion zsh --line=$line 2>/dev/null)}")
    case $answer[1] in
        files) compset -P '--*='; _files ;;
        folders) compset -P '--*='; _files -/ ;;
        words)
            entries=(${${${answer[2,-1]//:/\\:}%$'\t'}/$'\t'/:})
            local -a open=(${(M)entries:#*=}) whole=(${entries:#*=})
            _describe wincor whole -- open -S ''
            ;;
    esac
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
    _wincor
else
    compdef _wincor wincor
fi
"""

_FISH = r"""# Completion of wincor(1) for fish.
function __wincor_complete
    set -l words (commandline --current-process --cut-at-cursor --tokenize)
    set -l word (commandline --current-token --cut-at-cursor)
    set -l line (string join ' ' -- (string escape -- $words))" $word"
    set -l program (string replace --regex '^~/' $HOME/ -- $words[1])
    set -l answer ($program completion fish --line=$line 2>/dev/null)
    set -l flag (string match --regex -- '^--[^=]*=' "$word")
    set -l path (string replace --regex -- '^--[^=]*=' '' "$word")
    switch "$answer[1]"
        case files
            string join \n -- "$flag"(__fish_complete_path "$path")
        case folders
            string join \n -- "$flag"(__fish_complete_directories "$path")
        case words
            string join \n -- $answer[2..]
    end
end
complete --command wincor --no-files --arguments '(__wincor_complete)'
"""

SCRIPTS = {"bash": _BASH, "zsh": _ZSH, "fish": _FISH}
