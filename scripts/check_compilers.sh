#!/usr/bin/env bash
# Compiles the vector kernels with clang. Run it after `make kernels`.
set -euo pipefail
headers=$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("include"))')
compile() { "$@" -O1 -c -fPIC -w -I. -I"$headers" -o /dev/null; }
find build/cython -name '*_portable.c' -o -name vectors.c | while read -r source; do
    compile clang -DVECTOR_BYTES=16 "$source"
    compile clang -DVECTOR_BYTES=32 -mavx2 -mbmi2 -mpopcnt "$source"
    compile clang -DVECTOR_BYTES=64 -mavx512f -mavx512bw -mavx512dq -mavx512vl "$source"
    echo "compiles with clang: ${source##*/mpigraph/}"
done
