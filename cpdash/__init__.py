"""Everything that faces a person: reading files, charts, wording, pages and the command line."""

import os

# The matrices here are small. On a busy machine BLAS's threads wait on each other, at ten times the cost.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
