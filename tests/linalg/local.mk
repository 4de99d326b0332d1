check_PROGRAMS += tests/linalg/products
