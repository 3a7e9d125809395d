"""Compiles the kernels: every module of the package that imports from `cython`.

A kernel that uses the vector primitives is compiled once for each instruction set, as NAME_portable,
NAME_avx2 and NAME_avx512; mpigraph/core/host/builds.py picks one at run time.
"""

import os
import re
import sysconfig
from itertools import product
from pathlib import Path

from Cython.Build import cythonize
from Cython.Compiler.Options import get_directive_defaults
from setuptools import Extension, setup

GENERATED = Path("build/cython")
COPIES = Path("build/paths")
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


def renamed_copy(source: Path, suffix: str, vector_kernels: list[str]) -> Path:
    """Cython makes one module of one file, so each instruction set gets a copy, which uses its fellows."""
    copy = COPIES / source.with_stem(f"{source.stem}_{suffix}")
    fellows = "|".join(map(re.escape, vector_kernels))
    text = re.sub(rf"({fellows})(?= c?import)", rf"\1_{suffix}", source.read_text(encoding="utf-8"))
    if not copy.exists() or copy.read_text(encoding="utf-8") != text:
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(text, encoding="utf-8")
    return copy


def kernels() -> list[Extension]:
    found = [Extension(SHARED_RUNTIME, [str(GENERATED / "_runtime.c")], extra_compile_args=["-O2", "-g0"])]
    by_path = {}
    for source in sorted(Path("mpigraph").rglob("*.py")):
        text, name = source.read_text(encoding="utf-8"), ".".join(source.with_suffix("").parts)
        if re.search(r"^from cython\.cimports\.mpigraph\.[\w.]*lanes import", text, re.MULTILINE):
            by_path[name] = source
        elif re.search(r"^(import|from) cython\b", text, re.MULTILINE):
            found.append(extension(name, source, []))
    for (name, source), (path, flags) in product(by_path.items(), VECTOR_PATHS.items()):
        if source.with_suffix(".pxd").exists():
            renamed_copy(source.with_suffix(".pxd"), path, list(by_path))
        found.append(extension(f"{name}_{path}", renamed_copy(source, path, list(by_path)), flags))
    return found


if __name__ == "__main__":
    GENERATED.mkdir(parents=True, exist_ok=True)
    setup(
        ext_modules=cythonize(
            [] if os.environ.get("MPIGRAPH_KERNELS_BUILT") else kernels(),  # set by the Makefile
            build_dir=str(GENERATED),
            include_path=[".", str(COPIES)],
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED_RUNTIME,
            quiet=True,
            nthreads=JOBS,
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
