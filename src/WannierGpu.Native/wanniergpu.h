/* WannierGpu's C interface. Link with -lwanniergpu. docs/native.md lists the tasks, and what each takes and gives.
 *
 * Values go in and out in a wanniergpu_data, by name. Arrays are in C's order, lengths in angstrom and energies in eV.
 * No exception leaves the library. Threads may run tasks at once, each with data of its own.
 * The library also has wannier_setup_ and wannier_run_, as in Wannier90's user guide, for Fortran. */
#ifndef WANNIERGPU_H
#define WANNIERGPU_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What functions return: the exit codes of the command. */
enum wanniergpu_status {
    WANNIERGPU_DONE = 0,
    WANNIERGPU_FAULT = 1,
    WANNIERGPU_BAD_INPUT = 2,
    WANNIERGPU_OBSTRUCTED = 3,
    WANNIERGPU_UNRESOLVED = 4,
    WANNIERGPU_CANCELLED = 130
};

enum wanniergpu_type {
    WANNIERGPU_REAL = 0,    /* doubles, for whole numbers too */
    WANNIERGPU_COMPLEX = 1, /* pairs of doubles */
    WANNIERGPU_TEXT = 2     /* UTF-8 that ends in a zero; rank and shape play no part */
};

typedef struct wanniergpu_array {
    int32_t type, rank;
    int64_t shape[4];
    const void *values;
} wanniergpu_array;

typedef struct wanniergpu_data wanniergpu_data;

/* Called on the thread of the task. What is not known is NaN. */
typedef void (*wanniergpu_progress)(void *user, const char *stage, int32_t iteration, double spread, double fraction);

wanniergpu_data *wanniergpu_new(void);
void wanniergpu_free(wanniergpu_data *data);

/* Copies the array. */
int wanniergpu_set(wanniergpu_data *data, const char *name, const wanniergpu_array *array);

/* Describes an array. Its values last until the data are freed. */
int wanniergpu_get(wanniergpu_data *data, const char *name, wanniergpu_array *array);

/* Runs a task, whose results are added to the data. The callback may be NULL. */
int wanniergpu_run(wanniergpu_data *data, const char *task, wanniergpu_progress progress, void *user);

/* From any thread: stops the task of these data, and any later one. */
void wanniergpu_cancel(wanniergpu_data *data);

/* Why this thread's last call failed. It lasts until the next failure. */
const char *wanniergpu_error(void);

/* For a child of fork, before any other call, if the parent has used the library. The parent's data cannot be used there. */
int wanniergpu_after_fork(void);

/* The command itself. */
int wanniergpu_main(int argc, char **argv);

#ifdef __cplusplus
}
#endif

#endif
