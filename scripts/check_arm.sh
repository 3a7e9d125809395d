#!/usr/bin/env bash
# Runs the vector kernels' tests on 64-bit ARM under QEMU, with Debian's Python. Run it after `make kernels`.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
root=$scratch/root
mkdir -p "$scratch"/{lists,cache/archives}/partial "$root" "$scratch/tree"
touch "$scratch/status"

# An apt of its own, so that the machine's packages stay as they are.
apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State::lists="$scratch/lists"
    -o Dir::State::status="$scratch/status" -o Dir::Cache="$scratch/cache" -o APT::Sandbox::User="$(id -un)")
"${apt[@]}" update
"${apt[@]}" install -y --download-only --no-install-recommends python3 libpython3-dev libstdc++6
for package in "$scratch"/cache/archives/*.deb; do dpkg -x "$package" "$root"; done
version=$(basename "$(readlink "$root/usr/bin/python3")")
version=${version#python}
.venv/bin/pip install -q --target "$scratch/site" --only-binary :all: --python-version "$version" \
    --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 --no-compile \
    numpy scipy igraph networkx hypothesis pytest pytest-timeout pytest-mpi tqdm

git ls-files -z mpigraph tests scripts pyproject.toml | xargs -0 cp --parents -t "$scratch/tree"
build() { # the generated C, the module that it becomes, and how hard to optimise
    aarch64-linux-gnu-gcc -shared -fPIC -w "$3" -ffp-contract=off -fno-math-errno -fno-strict-aliasing -DVECTOR_BYTES=16 \
        -I. -I"$root/usr/include/python$version" -idirafter "$root/usr/include" "$1" -o "$scratch/tree/$2.so"
}
export -f build
export root version scratch
find mpigraph -name '*.so' ! -name '*_avx*' | while read -r built; do
    module=${built%%.*}
    case $module in
    */_runtime) echo "$(find build/cython -name _runtime.c) $module -O0" ;;
    *_portable) echo "build/cython/build/paths/$module.c $module -O3" ;;
    *) echo "build/cython/$module.c $module -O0" ;;
    esac
done | xargs -P "$(nproc)" -L1 bash -c 'build "$@"' build

cd "$scratch/tree"
env -u PYTHONHOME PYTHONPATH="$scratch/site" timeout 900 qemu-aarch64 -L "$root" "$root/usr/bin/python3" -m pytest -q \
    tests/brandes/test_{exact,hops,sweep,classes,relax}.py tests/engine/test_quick.py tests/closeness tests/montecarlo \
    -k 'each_kernel or all_vector_paths or more_sources or a_job_resumes or (portable and not command)'
