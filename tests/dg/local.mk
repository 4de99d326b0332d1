check_PROGRAMS += tests/dg/bases tests/dg/forms
EXTRA_DIST += tests/dg/spaces.h
