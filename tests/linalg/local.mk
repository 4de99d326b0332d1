check_PROGRAMS += tests/linalg/products tests/linalg/small
