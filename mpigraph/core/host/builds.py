"""Lets a vector kernel be imported by its plain name, though it is compiled once for each vector path.

Such an import gives a `VectorKernel`, which finds its build when it is called. It can be sent to another
rank, whose processor may need another build. mypy and editors see the source in its place.
"""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, NamedTuple

from mpigraph.core.host.vectors import build_of


class VectorKernel(NamedTuple):
    module: str
    name: str

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return getattr(build_of(self.module), self.name)(*arguments, **keywords)


class _KernelModule(ModuleType):
    def __getattr__(self, name: str) -> VectorKernel:
        if name.startswith("_"):
            raise AttributeError(name)
        return VectorKernel(self.__name__, name)


class _Importer:
    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name.startswith("mpigraph.") and PathFinder.find_spec(f"{name}_portable", path):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _KernelModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


def import_kernels_by_name() -> None:
    sys.meta_path.insert(0, _Importer())
