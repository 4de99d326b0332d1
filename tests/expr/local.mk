check_PROGRAMS += tests/expr/formula
