dist_check_SCRIPTS += tests/pipeline/mkmesh.sh
