/* What src/RkFw.Mpi/MpiLibrary.cs takes for granted. It compiles only if the header agrees. */
#include <mpi.h>

int MPI_Init_thread(int *, char ***, int, int *);
int MPI_Comm_rank(MPI_Comm, int *);
int MPI_Comm_size(MPI_Comm, int *);
int MPI_Ireduce(const void *, void *, int, MPI_Datatype, MPI_Op, int, MPI_Comm, MPI_Request *);
int MPI_Iallreduce(const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm, MPI_Request *);
int MPI_Ibcast(void *, int, MPI_Datatype, int, MPI_Comm, MPI_Request *);
int MPI_Test(MPI_Request *, int *, MPI_Status *);
int MPI_Abort(MPI_Comm, int);
int MPI_Finalize(void);

_Static_assert(MPI_SUCCESS == 0 && MPI_THREAD_SERIALIZED == 2, "constants");
_Static_assert(sizeof(MPI_Status) <= 64 && sizeof(MPI_Request) <= sizeof(void *), "sizes");

#ifdef OPEN_MPI
_Static_assert(sizeof(MPI_Comm) == sizeof(void *), "handles are addresses");
void *symbols[] = {&ompi_mpi_comm_world, &ompi_mpi_double, &ompi_mpi_op_sum, &ompi_mpi_op_max};
#else
_Static_assert(MPI_COMM_WORLD == 0x44000000 && MPI_DOUBLE == 0x4c00080b && MPI_MAX == 0x58000001 && MPI_SUM == 0x58000003, "handles");
#endif
