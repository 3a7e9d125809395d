"""Teams of ranks and threads. The only package that imports mpi4py. Internal."""
