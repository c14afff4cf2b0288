"""The `cge` command. Each command imports what it needs when it runs, so that help comes at once."""

from importlib import import_module
from pkgutil import iter_modules

from cge_models.cli.app import main

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")

__all__ = ["main"]
