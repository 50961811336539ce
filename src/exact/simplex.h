/*
 * simplex.h
 *		A linear program over variables between 0 and 1, whose rows come and go.
 *
 * It minimizes the sum of the variables.  Each row says that a weighted sum of them is at least 0.
 */
#ifndef SMCS_SIMPLEX_H
#define SMCS_SIMPLEX_H

#include "exact/budget.h"
#include "graph/int_list.h"

/* The inverse of the basis takes eight bytes times the square of this. */
#define MAX_ROWS 1280

/* Values closer than this count as equal. */
#define VALUE_TOLERANCE 1e-6

typedef struct Simplex Simplex;

typedef struct Term
{
	int32 column;
	int32 weight;
} Term;

typedef enum SimplexOutcome
{
	SIMPLEX_SOLVED,
	SIMPLEX_ABOVE_CUTOFF, /* or infeasible */
	SIMPLEX_OUT_OF_WORK
} SimplexOutcome;

extern Simplex *simplex_create(Budget *budget);
extern void simplex_free(Simplex *simplex);

/* Columns are numbered from 0.  Among equal solutions, a higher `preference`, 0 to 1, wins. */
extern int32 simplex_column_count(const Simplex *simplex);
extern void simplex_add_column(Simplex *simplex, double preference);
extern void simplex_set_range(Simplex *simplex, int32 column, bool low, bool high);
extern bool simplex_is_free(const Simplex *simplex, int32 column);

/* What the rows would take with one more, of `count` terms; PG_INT32_MAX if there are MAX_ROWS. */
extern int64 simplex_bytes_with_row(const Simplex *simplex, int32 count);

/* No column is in two terms. */
extern void simplex_add_row(Simplex *simplex, const Term *terms, int32 count);

/* Drops rows that the solution has not needed of late, if there are enough of them. */
extern void simplex_drop_idle_rows(Simplex *simplex);

/* Goes on from the last basis, until the budget is spent at the latest. */
extern SimplexOutcome simplex_solve(Simplex *simplex, double cutoff);

/* Forgets the basis, and with it all rounding errors. */
extern void simplex_restart(Simplex *simplex);

/* After SIMPLEX_SOLVED: the solution, and its columns that are above 0. */
extern double simplex_value(const Simplex *simplex, int32 column);
extern NodeList simplex_support(Simplex *simplex);
extern double simplex_objective(Simplex *simplex);

/*
 * A proved lower bound on the optimum, after any outcome.  Rounding errors in the other functions
 * can weaken it, but never make it wrong.
 */
extern double simplex_proved_bound(Simplex *simplex);

#endif
