"""Keeps released import paths working after the code has moved. Each package's table is its `moved.py`."""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

# By a module's released path: for each module that now has some of its names, those names. One that has been
# renamed is written "old=new".
MovedNames = Mapping[str, Mapping[str, str]]
_Homes = Mapping[str, tuple[str, str]]


def keep_old_names(package: str, modules: Mapping[str, str], names: MovedNames) -> None:
    """`modules` gives the present path of each that has moved whole. Call it as the package is imported."""
    homes = {
        modules.get(old, old): {
            name.partition("=")[0]: (home, name.rpartition("=")[2])
            for home, moved in by_home.items()
            for name in moved.split()
        }
        for old, by_home in names.items()
    }
    sys.meta_path.insert(0, _Finder(modules, homes))

    def old_module(name: str) -> ModuleType:
        if f"{package}.{name}" not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    vars(sys.modules[package])["__getattr__"] = old_module


class _Finder(MetaPathFinder):
    def __init__(self, modules: Mapping[str, str], homes: Mapping[str, _Homes]) -> None:
        self.modules, self.homes = modules, homes

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if fullname in self.modules:
            return ModuleSpec(fullname, _Alias(self.modules[fullname]))
        if fullname not in self.homes or not path:
            return None
        file = Path(path[0], f"{fullname.rpartition('.')[2]}.py")
        return spec_from_file_location(
            fullname, file, loader=_Forwarding(fullname, file, self.homes[fullname])
        )


class _Alias(Loader):
    """The old path is the very same module, so that patching one patches the other."""

    def __init__(self, present: str) -> None:
        self.present = present

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self.present)


class _Forwarding(SourceFileLoader):
    """A name that has left a module is looked up in its new home, when it is asked for."""

    def __init__(self, fullname: str, file: Path, homes: _Homes) -> None:
        super().__init__(fullname, str(file))
        self.homes = homes

    def exec_module(self, module: ModuleType) -> None:
        def moved(name: str) -> Any:
            if name not in self.homes:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, present = self.homes[name]
            return getattr(import_module(home), present)

        vars(module)["__getattr__"] = moved
        super().exec_module(module)
