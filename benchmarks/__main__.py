"""python -m benchmarks [NAME ...]: each figure beside its baseline, from the same run."""

import compileall
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = (
    "launch",
    "entry",
    "pacing",
    "large_job",
    "many_sites",
    "week_log",
    "tnm",
    "refined",
    "gap_map",
    "site_fit",
)

# An installed copy has its bytecode, as the baselines do.
compileall.compile_dir(Path(__file__).parents[1] / "gaptui", quiet=1)

for name in sys.argv[1:] or NAMES:
    module = import_module(f"benchmarks.{name}")
    print(f"{name}: {module.__doc__}")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GAPTUI_HOME"] = folder
        for line in module.measure(Path(folder)):
            print(f"  {line}", flush=True)
