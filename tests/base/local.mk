check_PROGRAMS += tests/base/text tests/base/tiles tests/base/groups
