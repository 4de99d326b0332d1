# shellcheck shell=sh
# Source this to keep Open MPI on this machine: no network but the loopback, any
# number of ranks whatever the cores, and root allowed, as in a container.
OMPI_MCA_oob_tcp_if_include=lo
OMPI_MCA_pml=ob1
OMPI_MCA_btl=self,vader
OMPI_MCA_osc=sm
OMPI_MCA_plm_rsh_agent=false
OMPI_MCA_rmaps_base_oversubscribe=1
PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
OMPI_ALLOW_RUN_AS_ROOT=1
OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_oob_tcp_if_include OMPI_MCA_pml OMPI_MCA_btl OMPI_MCA_osc \
    OMPI_MCA_plm_rsh_agent OMPI_MCA_rmaps_base_oversubscribe \
    PRTE_MCA_rmaps_default_mapping_policy OMPI_ALLOW_RUN_AS_ROOT \
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM
