#!/bin/sh
# The rates of the kernels.
exec "${top_builddir:?}/tests/bench/kernels"
