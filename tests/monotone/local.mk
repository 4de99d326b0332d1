check_PROGRAMS += tests/monotone/offsets
