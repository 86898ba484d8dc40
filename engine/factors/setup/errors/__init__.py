"""The sources of errors: standard deviations, replicates, and covariances."""
