check_PROGRAMS += tests/schwarz/methods
