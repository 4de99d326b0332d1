check_PROGRAMS += tests/krylov/solvers
