"""Compiles the kernels: every module of the package that imports from `cython`.

A kernel that uses the vector primitives is compiled once for each instruction set, as NAME_portable,
NAME_avx2 and NAME_avx512; mpigraph/core/host/vectors.py picks one at run time.
"""

import os
import re
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from Cython.Compiler.Options import get_directive_defaults
from setuptools import Extension, setup

GENERATED = Path("build/cython")
SHARED_RUNTIME = "mpigraph.core._runtime"  # one copy of the memoryview code: faster builds and imports
FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-strict-aliasing", "-Wno-psabi"]
VECTOR_PATHS = {"portable": ["-DVECTOR_BYTES=16"]}
if sysconfig.get_platform().endswith(("x86_64", "amd64")):
    VECTOR_PATHS["avx2"] = ["-DVECTOR_BYTES=32", "-mavx2", "-mbmi2", "-mpopcnt"]
    VECTOR_PATHS["avx512"] = ["-DVECTOR_BYTES=64", "-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
}
# A kernel's C functions do not raise, unless marked `exceptval(check=True)`. Only a default can say so.
get_directive_defaults()["exceptval"] = (None, False)
JOBS = min(os.cpu_count() or 1, 8)
HEADERS = sorted(str(path) for path in Path("mpigraph").rglob("*.h"))


def extension(name: str, source: Path, flags: list[str]) -> Extension:
    return Extension(
        name, [str(source)], include_dirs=["."], extra_compile_args=FLAGS + flags, depends=HEADERS
    )


def renamed_copy(source: Path, suffix: str) -> Path:
    """Cython makes one module of one file, so each instruction set gets a copy of its own."""
    copy = Path("build/paths") / source.with_stem(f"{source.stem}_{suffix}")
    if not copy.exists() or copy.read_bytes() != source.read_bytes():
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(source.read_bytes())
    return copy


def kernels() -> list[Extension]:
    found = [Extension(SHARED_RUNTIME, [str(GENERATED / "_runtime.c")], extra_compile_args=["-O2", "-g0"])]
    for source in sorted(Path("mpigraph").rglob("*.py")):
        text = source.read_text(encoding="utf-8")
        if not re.search(r"^(import|from) cython\b", text, re.MULTILINE):
            continue
        name = ".".join(source.with_suffix("").parts)
        if re.search(r"^from cython\.cimports\.mpigraph\.[\w.]*lanes import", text, re.MULTILINE):
            found += [
                extension(f"{name}_{path}", renamed_copy(source, path), flags)
                for path, flags in VECTOR_PATHS.items()
            ]
        else:
            found.append(extension(name, source, []))
    return found


if __name__ == "__main__":
    GENERATED.mkdir(parents=True, exist_ok=True)
    setup(
        ext_modules=cythonize(
            [] if os.environ.get("MPIGRAPH_KERNELS_BUILT") else kernels(),  # set by the Makefile
            build_dir=str(GENERATED),
            include_path=["."],
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED_RUNTIME,
            quiet=True,
            nthreads=JOBS,
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
