EXTRA_PROGRAMS += tests/io/filter
check_DATA = tests/io/filter$(EXEEXT)
check_PROGRAMS += tests/io/msh
