check_PROGRAMS += tests/krylov/gcr tests/krylov/solvers
