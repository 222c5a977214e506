"""the 22 questions of TPC-H, at scale 0.5 unless SCALE says otherwise"""

import os
import subprocess
import sys
from pathlib import Path

from benchmarks.workload import compare, loaded


def generate(folder: Path) -> None:
    program, scale = Path(sys.executable).with_name("tpchgen-cli"), os.environ.get("SCALE", "0.5")
    subprocess.run([program, "parquet", "-s", scale, f"--output-dir={folder}"], check=True, capture_output=True)


def main() -> None:
    with loaded(generate) as sides:
        compare("tpch", *sides, goal=lambda _: 3)
