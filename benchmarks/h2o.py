"""the ten H2O group-by questions, on 5 million rows"""

from pathlib import Path

import duckdb

from benchmarks.data import LARGE_ROWS, drawn
from benchmarks.workload import compare, loaded


def generate(folder: Path) -> None:
    """Four keys of 100 values and two of one for each 100 rows, as in its table G1."""
    many = LARGE_ROWS // 100
    columns = [f"printf('id%03d', {drawn(n, 100)} + 1) AS id{n}" for n in (1, 2)]
    columns += [
        f"printf('id%010d', {drawn(3, many)} + 1) AS id3",
        f"{drawn(4, 100)} + 1 AS id4",
        f"{drawn(5, 100)} + 1 AS id5",
    ]
    columns += [
        f"{drawn(6, many)} + 1 AS id6",
        f"{drawn(7, 5)} + 1 AS v1",
        f"{drawn(8, 15)} + 1 AS v2",
        f"{drawn(9, 10**8)} / 1e6 AS v3",
    ]
    duckdb.connect().execute(f"COPY (SELECT {', '.join(columns)} FROM range({LARGE_ROWS})) TO '{folder}/x.parquet'")


def main() -> None:
    with loaded(generate) as sides:
        compare("h2o", *sides, goal=lambda _: 1.3)
