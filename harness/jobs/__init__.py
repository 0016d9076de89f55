"""Jobs combine a problem, solvers and runs into a plain result. They print nothing."""
