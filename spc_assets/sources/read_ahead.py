"""Parses the national files into the cache: `python -m spc_assets.sources.read_ahead DATA_DIR [INPUTS]...`

It only saves time. A build parses whatever is not ready, and meets any error for itself.
"""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from spc_assets.schema.errors import SpcError
from spc_assets.sources import geography, health, pay, venues, work
from spc_assets.sources.census.read import find_census_files, parse_census_file
from spc_assets.sources.inputs import InputFile, Inputs, find_inputs
from spc_assets.storage.data_dir import DataDir


def _wanted(inputs: Inputs) -> Iterator[tuple[list[InputFile], Callable[[Path], Any]]]:
    yield inputs.first(geography.LOOKUP), geography.parse_lookup
    yield inputs.find(geography.CENTROIDS), geography.parse_centroids
    # Last to first, so that the build and this process meet in the middle.
    yield find_census_files(inputs)[::-1], parse_census_file
    yield health.find_health_tables(inputs), health.parse_health_table
    yield pay.find_pay_tables(inputs), pay.parse_pay_table
    yield inputs.find(work.BUSINESSES), work.parse_business_counts
    yield inputs.first(venues.RETAIL), venues.parse_retail
    yield inputs.first(work.REGISTRY), work.parse_registry


def read_ahead(data_dir: DataDir, folders: list[str]) -> None:
    for files, parse in _wanted(find_inputs(data_dir, folders)):
        for file in files:
            with suppress(SpcError):
                data_dir.cache.parsed_entry(file.path, parse)


if __name__ == "__main__":
    gc.disable()
    read_ahead(DataDir.of(sys.argv[1]), sys.argv[2:])
