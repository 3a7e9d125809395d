#!/usr/bin/env bash
# Runs the kernels' tests under AddressSanitizer and UBSan, in a copy of the tree. Run it after `make kernels`.
# Arguments go to pytest, in place of the usual tests. With TREE=FOLDER the copy stays, and only what changed is rebuilt.
set -euo pipefail
python=$PWD/.venv/bin/python
tree=${TREE:-$(mktemp -d)}
[ -n "${TREE:-}" ] || trap 'rm -rf "$tree"' EXIT
mkdir -p "$tree"
find mpigraph tests scripts examples pyproject.toml _mpigraph_networkx.py -type f ! -name '*.so' ! -name '*.pyc' -print0 |
    xargs -0 cp --parents -t "$tree"

headers=$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
suffix=$("$python" -c 'import sysconfig; print(sysconfig.get_config_var("EXT_SUFFIX"))')
vector_paths=$("$python" -c 'from mpigraph.core.host.vectors import available_paths; print(*available_paths())')
build() { # a compiled module of the checkout
    local module=${1%%.*} source flags=()
    [ "$tree/$1" -nt "$1" ] && return
    [[ $module == *_avx* && $vector_paths != *"${module##*_}"* ]] && return # this processor cannot run it
    source=build/cython/build/paths/$module.c
    case $module in
    *_portable) flags=(-DVECTOR_BYTES=16) ;;
    *_avx2) flags=(-DVECTOR_BYTES=32 -mavx2 -mbmi2 -mpopcnt) ;;
    *_avx512) flags=(-DVECTOR_BYTES=64 -mavx512f -mavx512bw -mavx512dq -mavx512vl) ;;
    */_runtime) cp "$1" "$tree/$1" && return ;; # Cython's own code
    *) source=build/cython/$module.c ;;
    esac
    gcc -shared -fPIC -w -Og -g1 "${flags[@]}" -fsanitize=address,undefined -fno-sanitize-recover=all -DNDEBUG \
        -ffp-contract=off -fno-math-errno -fno-strict-aliasing -I. -I"$headers" "$source" -o "$tree/$1"
}
export -f build
export tree headers vector_paths
find mpigraph -name "*$suffix" -print0 | xargs -0 -P "$(nproc)" -n1 bash -c 'build "$@"' build

cd "$tree"
rm -f finding.*
# Commands start slowly under the sanitizers, and not at all under a limit on memory. The library runs the same kernels.
[ $# -gt 0 ] || set -- -k 'not (command or is_a_flag or pipes_and_limits or long_runs)' \
    tests/test_{graph,pieces}.py tests/formats/test_{text,round_trips,specifications}.py \
    tests/{brandes,closeness,communities,core,distances,engine,generate,hashgraph,info,maxsum,montecarlo,ordering,paths,sssp}
# New blocks are as dirty as scripts/dirty_heap.py makes them. Findings go to files, so that one in a process that a
# test expects to fail is seen too.
options=(log_path="$tree/finding" detect_leaks=0 allocator_may_return_null=1 malloc_context_size=2
    malloc_fill_byte=90 max_malloc_fill_size=16777216)
status=0
# Python's own allocator would hide small blocks. Beside ASan, gcc's UBSan reports to stderr, which pytest must leave alone.
env LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so.6)" PYTHONMALLOC=malloc \
    ASAN_OPTIONS="${options[*]}" UBSAN_OPTIONS="log_path=$tree/finding print_stacktrace=1" PATH="${python%/*}:$PATH" \
    timeout 1800 "$python" -m pytest -q -n auto --dist worksteal --capture=sys -p no:cacheprovider "$@" || status=$?
if grep -sh -A30 -E 'ERROR: |runtime error' finding.*; then
    status=1
fi
[ $status = 0 ]
