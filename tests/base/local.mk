check_PROGRAMS += tests/base/text
