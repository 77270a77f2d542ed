"""What the solvers share: graphs, shortest paths, compiled kernels, HiGHS and stopping."""
