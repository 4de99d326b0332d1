#!/usr/bin/python3
"""Time SciPy's reading and writing of a symmetric Matrix Market file through gzip.

Usage: scipy_io.py A.mtx.gz COPY.mtx.gz     (Debian: python3-scipy)
"""
import gzip
import sys
import time

import scipy.io

start = time.perf_counter()
A = scipy.io.mmread(sys.argv[1])
middle = time.perf_counter()
with gzip.open(sys.argv[2], "wb", compresslevel=1) as copy:
    scipy.io.mmwrite(copy, A, symmetry="symmetric")
print(f"read_seconds {middle - start:.3f}\nwrite_seconds {time.perf_counter() - middle:.3f}")
