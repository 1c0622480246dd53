"""Reading a large CSV against pandas, and refusing a larger file. Run: python -m benchmarks.reading"""

import gzip
import io
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.report import fastest, table
from cpdash.reading import ReadError, read

ROWS = 1_000_000
FIXTURES = Path(__file__).parents[1] / "tests" / "cpdash" / "reading" / "unread"


def sample_frame(rows: int) -> pd.DataFrame:
    values = np.random.default_rng(0).normal(100, 15, rows)
    return pd.DataFrame({"time": pd.date_range("2020-01-01", periods=rows, freq="min"), "value": values})


def read_with_pandas(data: bytes, german: bool) -> pd.DataFrame:
    separator, decimal = (";", ",") if german else (",", ".")
    return pd.read_csv(
        io.BytesIO(data), sep=separator, decimal=decimal, parse_dates=["time"], dayfirst=german
    )


def oversized() -> dict[str, bytes]:
    return {
        "JSON, 6.1 million records": b"[%s]" % b",".join([b'{"t":12,"v":1}'] * 6_100_000),
        "gzip of 1 GB": gzip.compress(b"1\n" * (1 << 24)) * 32,
    }


def refusal(file: tuple[str, bytes]) -> tuple[str, ...]:
    name, data = file
    start = time.perf_counter()
    try:
        read(data)
    except ReadError as error:
        return name, f"{len(data) / 1e6:.0f}", f"{time.perf_counter() - start:.1f}", str(error).split(". ")[0]
    raise RuntimeError(f"{name} was not refused.")


def capped_refusal(name: str) -> tuple[str, ...]:
    """With the peak memory of this process and of the largest child so far, which the refusal has ended."""
    import resource  # Windows has none, and other benchmarks import this module

    data = (FIXTURES / name).read_bytes()
    _, _, seconds, cause = refusal((name, data))
    peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return name, f"{len(data) / 1e3:.0f}", seconds, *(f"{peak / 1024:.0f}" for peak in peaks), cause


def main() -> None:
    if sys.platform == "linux":  # first, while this process is small
        header = ("File", "KB", "Seconds", "Parent's peak MB", "Child's peak MB", "Cause")
        names = ("repeated_blob.parquet", "cells_without_addresses.xlsx")
        table("Refusing a tiny file that unpacks to gigabytes", header, map(capped_refusal, names))
    frame = sample_frame(ROWS)

    files = {
        "ISO times, 17 digits": frame.to_csv(index=False).encode(),
        "ISO times, 2 decimals": frame.round({"value": 2}).to_csv(index=False).encode(),
        "German: 31.01.2020 12:00;1,5": frame.to_csv(
            index=False, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"
        ).encode(),
        "ISO times, 17 digits, a quarter of the rows": sample_frame(ROWS // 4).to_csv(index=False).encode(),
    }
    print("\n### Reading a CSV\n")
    print("| File | Rows | MB | cpdash (s) | pandas.read_csv (s) | Ratio | µs a row |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, data in files.items():
        rows = len(read(data))
        with_pandas = partial(read_with_pandas, data, name.startswith("German"))
        ours, theirs = fastest(partial(read, data), with_pandas)
        print(
            f"| {name} | {rows:,} | {len(data) / 1e6:.0f} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} "
            f"| {ours / rows * 1e6:.2f} |"
        )
    table("Refusing a file", ("File", "MB", "Seconds", "Cause"), map(refusal, oversized().items()))


if __name__ == "__main__":
    main()
