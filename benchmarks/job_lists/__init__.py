"""The whole jobs that benchmarks/jobs.py runs: each module here has a list, `JOBS`."""
