"""Plates as their readers export them."""

import numpy as np

from benchmarks.job import Job, near, public
from benchmarks.job_lists.curves import derived
from engine import Result


def _reads_the_samples(result: Result) -> bool:
    found = result.table("unknowns")
    values = np.allclose(found["value"][:3], [159.997, 70.308, 5.937], rtol=1e-4)
    return values and found["sample"][0] == "M1A" and found["range"][2] == "below"


JOBS = [
    Job("an ELISA with its layout", "curve", public("exports/tecan_elisa.xls"), _reads_the_samples),
    Job(
        "growth in 96 wells",
        "curve",
        public("exports/gen5_growth.xlsx"),
        lambda result: near(derived(result, "doubling time", "A1"), 1.08, 0.02),
    ),
    Job(
        "growth with a row a reading",
        "curve",
        public("exports/victor_x3.txt"),
        lambda result: (
            len(result.table("sets")) == 96 and derived(result, "doubling time", "A07") > 0
        ),
    ),
]
