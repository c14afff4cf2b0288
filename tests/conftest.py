import os

# Tests run in parallel, and their matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

import cge_models as cge

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def folder(tmp_path):
    """The calibrated model's tables, as CSV files to edit."""
    cge.load("calibrated").write(tmp_path / "source")
    return tmp_path / "source"
