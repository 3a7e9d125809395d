#!/usr/bin/env bash
# Compiles the vector kernels with clang, and their portable path for ARM. Run it after `make kernels`.
set -euo pipefail
headers=$(.venv/bin/python -c 'import sysconfig; print(sysconfig.get_path("include"))')
compile() { "$@" -O2 -c -fPIC -w -I. -I"$headers" -o /dev/null; }
find build/cython -name '*_portable.c' -o -name vectors.c | while read -r source; do
    compile clang -DVECTOR_BYTES=16 "$source"
    compile clang -DVECTOR_BYTES=64 -mavx512f -mavx512bw -mavx512dq -mavx512vl "$source"
    compile aarch64-linux-gnu-gcc -DVECTOR_BYTES=16 "$source"
    echo "compiles with clang and for ARM: ${source##*/mpigraph/}"
done
