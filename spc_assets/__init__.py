"""Synthetic populations of Great Britain, as a Dagster asset graph."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spc_assets.schema.version import VERSION

if TYPE_CHECKING:
    from spc_assets.analysis.compositions import Compositions
    from spc_assets.households import compositions
    from spc_assets.outputs.read import read
    from spc_assets.outputs.tables import PopulationTables
    from spc_assets.schema.errors import SpcError

__version__ = VERSION
__all__ = ["Compositions", "PopulationTables", "SpcError", "compositions", "read"]

_HOMES = {
    "read": "outputs.read",
    "PopulationTables": "outputs.tables",
    "SpcError": "schema.errors",
    "compositions": "households",
    "Compositions": "analysis.compositions",
}


def __getattr__(name: str) -> Any:
    """Imports on first use, so that `spc --help` need not load pandas."""
    if name not in _HOMES:
        raise AttributeError(f"module 'spc_assets' has no attribute {name!r}")
    return getattr(import_module(f"spc_assets.{_HOMES[name]}"), name)
