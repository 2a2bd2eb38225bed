import io
import os
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pytest

# The Rust binary if one is named, and else the package's own command.
COMMAND = [os.environ["ROUNDEL"]] if "ROUNDEL" in os.environ else [sys.executable, "-m", "roundel"]


def run_command(*arguments, **options):
    flags = [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}") for name, value in options.items()]
    return subprocess.run([*COMMAND, *arguments, *flags], capture_output=True, text=True, check=False)


@pytest.fixture
def command():
    return run_command


@pytest.fixture
def assert_as_command():
    """Compares a map's symbols, to the last bit, with those that the command finds in a file."""

    def compare(made, path, **options):
        done, ours = run_command("symbols", path, **options), pa.table(made.symbols())
        assert done.returncode == 0, done.stderr
        reading = pyarrow.csv.ConvertOptions(column_types=ours.schema, null_values=[""], strings_can_be_null=True)
        theirs = pyarrow.csv.read_csv(io.BytesIO(done.stdout.encode()), convert_options=reading)
        assert ours.num_rows > 1
        assert ours.to_pydict() == theirs.to_pydict()

    return compare


@pytest.fixture
def many_points():
    rng = np.random.default_rng(1)
    return {"lon": rng.normal(10, 20, 2_000_000), "lat": rng.uniform(-60, 60, 2_000_000)}
