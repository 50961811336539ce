/*
 * simplex.c
 *		A linear program over variables between 0 and 1, whose rows come and go.
 *
 * The dual simplex method, with steepest-edge pricing and a ratio test that flips bounds.  Every
 * column has two finite bounds, so any basis whose duals are not negative is dual feasible: a new
 * row, a new column or a changed range needs no first phase, and the objective only rises.  Costs
 * are perturbed, or their being all 1 would tie every ratio test.
 *
 * Row i is a.x - s = 0, with a slack s of at least 0.  The inverse of the basis is kept whole, as
 * few rows matter at a time; it has a line for each position in the basis and an element in that
 * for each row.  If rounding errors build up in it, the method starts again from the slacks.
 *
 * No proof rests on any of this.  For any duals y >= 0, the least that sum(x) - y.Ax can be within
 * the ranges is a lower bound (Lagrange), and simplex_proved_bound works it out from the rows.
 */
#include "exact/simplex.h"

#include <float.h>
#include <math.h>

#define PERTURBATION 1e-3
#define LEAST_PIVOT 1e-7
#define NEGLIGIBLE 1e-11
#define DUAL_TOLERANCE 1e-9
#define GREATEST_RESIDUAL 1e-7
#define PIVOTS_PER_CHECK 64

/* Twice the relative error that each addition or multiplication of doubles can bring. */
#define ROUNDING_ERROR DBL_EPSILON

/* A row is idle once its slack has been basic after this many solutions in a row. */
#define IDLE_AGE 3

#define NONBASIC (-1)
#define NO_ENTRY (-1)

/* A variable is a column's number, or the complement of a row's for its slack. */
#define IS_SLACK(variable) ((variable) < 0)

typedef struct Column
{
	double reduced_cost;
	double value;
	float cost;
	int32 position;   /* in the basis, or NONBASIC */
	int32 last_entry; /* the head of a list through Link.previous */
	bool low;
	bool high;
	bool listed; /* in the support */
} Column;

typedef struct Row
{
	double dual;
	double slack;
	double length;  /* the sum of its weights' magnitudes */
	int32 position; /* of its slack */
	int32 start;    /* its entries */
	int32 end;
	int32 age;
} Row;

typedef struct Link
{
	int32 row;
	int32 previous;
} Link;

typedef struct Element
{
	int32 index;
	double value;
} Element;

typedef struct Sparse
{
	Element *elements;
	int32 count;
	int32 room;
} Sparse;

/* Where a nonbasic variable's reduced cost reaches 0 as the duals move. */
typedef struct Breakpoint
{
	int32 variable;
	double ratio;
	double rate;
} Breakpoint;

struct Simplex
{
	Budget *budget;
	Column *columns;
	double *sums; /* by column: scratch space, all 0 between uses */
	int32 column_count;
	int32 column_room;
	IntList support; /* has every column whose value is not 0 */

	Term *entries;
	Link *links; /* by entry */
	int32 entry_count;
	int32 entry_room;
	int32 *touched; /* scratch space as long as the entries */

	Row *rows;
	int32 row_count;
	int32 row_room;
	int32 *basis;     /* the variable at each position */
	double *inverse;  /* lines of row_room elements */
	double *norms;    /* by position: the squared length of its line */
	double *shift;    /* by row: what nonbasic columns have moved it by, unknown to the basis */
	double *response; /* by position: the inverse times the last shift */
	int32 pivots;

	Sparse line;      /* the leaving position's, by row, signed so that the duals move along it */
	Sparse pivot_row; /* the line times the rows, by column */
	Sparse gathered;
	Breakpoint *breakpoints;
	int32 breakpoint_room;
	double ray; /* if the rows are infeasible, how far along the line the duals prove the cutoff */
};

static inline double *
line_at(const Simplex *simplex, int32 position)
{
	return simplex->inverse + (size_t) position * simplex->row_room;
}

static inline double *
value_of(Simplex *simplex, int32 variable)
{
	return IS_SLACK(variable) ? &simplex->rows[~variable].slack : &simplex->columns[variable].value;
}

static inline int32 *
position_of(Simplex *simplex, int32 variable)
{
	return IS_SLACK(variable) ? &simplex->rows[~variable].position
							  : &simplex->columns[variable].position;
}

/* The nonzero elements of an array by row, times `sign`. */
static void
gather(const Simplex *simplex, const double *dense, double sign, Sparse *sparse)
{
	int32 count = 0;

	RESERVE(sparse->elements, sparse->room, simplex->row_count + 1);
	for (int32 i = 0; i < simplex->row_count; i++)
	{
		sparse->elements[count] = (Element){i, sign * dense[i]};
		count += fabs(dense[i]) > NEGLIGIBLE;
	}
	sparse->count = count;
}

Simplex *
simplex_create(Budget *budget)
{
	Simplex *simplex = NEW_ZEROED(Simplex, 1);

	simplex->budget = budget;
	return simplex;
}

void
simplex_free(Simplex *simplex)
{
	void *blocks[] = {simplex->columns,
					  simplex->sums,
					  simplex->support.items,
					  simplex->entries,
					  simplex->links,
					  simplex->touched,
					  simplex->rows,
					  simplex->basis,
					  simplex->inverse,
					  simplex->norms,
					  simplex->shift,
					  simplex->response,
					  simplex->line.elements,
					  simplex->pivot_row.elements,
					  simplex->gathered.elements,
					  simplex->breakpoints,
					  simplex};

	for (size_t i = 0; i < lengthof(blocks); i++)
		smcs_free(blocks[i]);
}

/* Columns */

int32
simplex_column_count(const Simplex *simplex)
{
	return simplex->column_count;
}

void
simplex_add_column(Simplex *simplex, double preference)
{
	float cost = (float) (1 - PERTURBATION * preference);

	if (simplex->column_count == simplex->column_room)
	{
		RESERVE(simplex->columns, simplex->column_room, simplex->column_count + 256);
		simplex->sums = smcs_resize(simplex->sums, simplex->column_room, sizeof(double));
	}
	simplex->sums[simplex->column_count] = 0;
	simplex->columns[simplex->column_count++] = (Column){.reduced_cost = cost,
														 .cost = cost,
														 .position = NONBASIC,
														 .last_entry = NO_ENTRY,
														 .high = true};
}

static void
list_in_support(Simplex *simplex, int32 column)
{
	if (!simplex->columns[column].listed)
		int_list_add(&simplex->support, column);
	simplex->columns[column].listed = true;
}

/* Adds a multiple of a variable's column to the shift. */
static void
add_to_shift(Simplex *simplex, int32 variable, double amount)
{
	if (IS_SLACK(variable))
	{
		simplex->shift[~variable] -= amount;
		return;
	}
	for (int32 entry = simplex->columns[variable].last_entry; entry != NO_ENTRY;
		 entry = simplex->links[entry].previous)
	{
		simplex->shift[simplex->links[entry].row] += amount * simplex->entries[entry].weight;
		simplex->budget->spent += 4;
	}
}

/* Sets the response to the shift, and clears that.  False, with no response, if it is all 0. */
static bool
respond(Simplex *simplex)
{
	const Sparse *shift = &simplex->gathered;

	gather(simplex, simplex->shift, 1, &simplex->gathered);
	for (int32 i = 0; i < simplex->row_count; i++)
		simplex->shift[i] = 0;
	if (shift->count == 0)
		return false;
	for (int32 position = 0; position < simplex->row_count; position++)
	{
		const double *line = line_at(simplex, position);
		double sum = 0;

		for (int32 i = 0; i < shift->count; i++)
			sum += line[shift->elements[i].index] * shift->elements[i].value;
		simplex->response[position] = sum;
	}
	simplex->budget->spent += (int64) simplex->row_count * (shift->count + 6);
	return true;
}

static void
move_basics(Simplex *simplex, double amount)
{
	for (int32 position = 0; position < simplex->row_count; position++)
		*value_of(simplex, simplex->basis[position]) -= amount * simplex->response[position];
}

/* Lets the basic variables make up for the shift. */
static void
absorb_shift(Simplex *simplex)
{
	if (respond(simplex))
		move_basics(simplex, 1);
}

static void
move_nonbasic(Simplex *simplex, int32 column, double value)
{
	if (value == simplex->columns[column].value)
		return;
	add_to_shift(simplex, column, value - simplex->columns[column].value);
	simplex->columns[column].value = value;
	list_in_support(simplex, column);
}

void
simplex_set_range(Simplex *simplex, int32 column, bool low, bool high)
{
	Column *changed = &simplex->columns[column];

	changed->low = low;
	changed->high = high;
	if (low)
		list_in_support(simplex, column);
	if (changed->position == NONBASIC)
		move_nonbasic(simplex, column, changed->reduced_cost < 0 ? high : low);
}

bool
simplex_is_free(const Simplex *simplex, int32 column)
{
	return simplex->columns[column].low != simplex->columns[column].high;
}

double
simplex_value(const Simplex *simplex, int32 column)
{
	return simplex->columns[column].value;
}

double
simplex_objective(Simplex *simplex)
{
	IntList *support = &simplex->support;
	double objective = 0;
	int32 count = 0;

	for (int32 i = 0; i < support->count; i++)
	{
		Column *column = &simplex->columns[support->items[i]];

		objective += column->cost * column->value;
		column->listed = column->value != 0 || column->low || column->position != NONBASIC;
		support->items[count] = support->items[i];
		count += column->listed;
	}
	support->count = count;
	simplex->budget->spent += 3 * (int64) count;
	return objective;
}

NodeList
simplex_support(Simplex *simplex)
{
	int32 *columns = simplex->support.items;
	int32 count = 0;

	for (int32 i = 0; i < simplex->support.count; i++)
		if (simplex->columns[columns[i]].value > VALUE_TOLERANCE)
		{
			int32 column = columns[i];

			columns[i] = columns[count];
			columns[count++] = column;
		}
	return (NodeList){columns, count};
}

/* Rows */

static int32
room_for_next_row(const Simplex *simplex)
{
	int32 room = simplex->row_room;

	return simplex->row_count < room ? room : Min(room + room / 2 + 24, MAX_ROWS);
}

static int64
room_for_entries(const Simplex *simplex, int32 count)
{
	int64 needed = (int64) simplex->entry_count + count + 1;

	return needed <= simplex->entry_room ? simplex->entry_room : needed + needed / 8 + 256;
}

int64
simplex_bytes_with_row(const Simplex *simplex, int32 count)
{
	int64 rows = room_for_next_row(simplex);

	if (simplex->row_count == MAX_ROWS)
		return PG_INT32_MAX;
	return rows * rows * (int64) sizeof(double) +
		   room_for_entries(simplex, count) * (int64) (sizeof(Term) + sizeof(Link) + sizeof(int32));
}

static void
grow_rows(Simplex *simplex)
{
	size_t old_room = simplex->row_room;
	size_t room = room_for_next_row(simplex);

	simplex->rows = smcs_resize(simplex->rows, room, sizeof(Row));
	simplex->basis = smcs_resize(simplex->basis, room, sizeof(int32));
	simplex->norms = smcs_resize(simplex->norms, room, sizeof(double));
	simplex->shift = smcs_resize(simplex->shift, room, sizeof(double));
	simplex->response = smcs_resize(simplex->response, room, sizeof(double));
	simplex->inverse = smcs_resize(simplex->inverse, room * room, sizeof(double));
	simplex->row_room = (int32) room;
	for (int32 position = simplex->row_count - 1; position > 0; position--)
		memmove(line_at(simplex, position), simplex->inverse + position * old_room,
				old_room * sizeof(double));
	simplex->budget->spent += (int64) (room * room);
}

static void
append_entry(Simplex *simplex, int32 row, Term term)
{
	Column *column = &simplex->columns[term.column];

	simplex->entries[simplex->entry_count] = term;
	simplex->links[simplex->entry_count] = (Link){row, column->last_entry};
	column->last_entry = simplex->entry_count++;
}

void
simplex_add_row(Simplex *simplex, const Term *terms, int32 count)
{
	int32 row = simplex->row_count;
	double slack = 0;
	double length = 0;
	double norm = 1;
	double *line;

	if (row == simplex->row_room)
		grow_rows(simplex);
	if (simplex->entry_count + count >= simplex->entry_room)
	{
		simplex->entry_room = (int32) room_for_entries(simplex, count);
		simplex->entries = smcs_resize(simplex->entries, simplex->entry_room, sizeof(Term));
		simplex->links = smcs_resize(simplex->links, simplex->entry_room, sizeof(Link));
		simplex->touched = smcs_resize(simplex->touched, simplex->entry_room, sizeof(int32));
	}

	line = memset(line_at(simplex, row), 0, row * sizeof(double));
	for (int32 i = 0; i < count; i++)
	{
		const Column *column = &simplex->columns[terms[i].column];

		append_entry(simplex, row, terms[i]);
		slack += terms[i].weight * column->value;
		length += abs(terms[i].weight);
		if (column->position != NONBASIC)
		{
			const double *other = line_at(simplex, column->position);

			for (int32 j = 0; j < row; j++)
				line[j] += terms[i].weight * other[j];
			simplex->budget->spent += row;
		}
	}
	for (int32 i = 0; i < row; i++)
	{
		norm += line[i] * line[i];
		line_at(simplex, i)[row] = 0;
	}
	line[row] = -1;
	simplex->rows[row] = (Row){.slack = slack,
							   .length = length,
							   .position = row,
							   .start = simplex->entry_count - count,
							   .end = simplex->entry_count};
	simplex->basis[row] = ~row;
	simplex->norms[row] = norm;
	simplex->shift[row] = 0;
	simplex->row_count++;
	simplex->budget->spent += 5 * ((int64) count + row);
}

static inline bool
is_idle(const Row *row, int32 age)
{
	return row->position != NONBASIC && row->age >= age;
}

/* A basic slack's row has no element in any other line, so the rest of the inverse stays right. */
static void
drop_from_inverse(Simplex *simplex, int32 age, const int32 *kept, int32 kept_count)
{
	int32 count = 0;

	for (int32 position = 0; position < simplex->row_count; position++)
	{
		int32 variable = simplex->basis[position];
		const double *from = line_at(simplex, position);
		double *to = line_at(simplex, count);
		double norm = 0;

		if (IS_SLACK(variable) && is_idle(&simplex->rows[~variable], age))
			continue;
		for (int32 i = 0; i < kept_count; i++)
		{
			to[i] = from[kept[i]];
			norm += to[i] * to[i];
		}
		simplex->norms[count] = norm;
		*position_of(simplex, variable) = count++;
		simplex->basis[count - 1] = variable;
	}
}

void
simplex_drop_idle_rows(Simplex *simplex)
{
	bool crowded = simplex->row_count > MAX_ROWS - MAX_ROWS / 8;
	int32 age = crowded ? 1 : IDLE_AGE;
	int32 *kept;
	int32 count = 0;

	for (int32 row = 0; row < simplex->row_count; row++)
		count += !is_idle(&simplex->rows[row], age);
	if (simplex->row_count - count <= (crowded ? 0 : count / 4 + 8))
		return;
	absorb_shift(simplex);
	kept = NEW_ARRAY(int32, count);
	count = 0;
	for (int32 row = 0; row < simplex->row_count; row++)
		if (!is_idle(&simplex->rows[row], age))
			kept[count++] = row;
	drop_from_inverse(simplex, age, kept, count);

	simplex->budget->spent += 4 * (int64) simplex->entry_count + (int64) count * count;
	for (int32 entry = 0; entry < simplex->entry_count; entry++)
		simplex->columns[simplex->entries[entry].column].last_entry = NO_ENTRY;
	simplex->entry_count = 0;
	simplex->row_count = count;
	for (int32 i = 0; i < count; i++)
	{
		Row row = simplex->rows[kept[i]];

		simplex->rows[i] = row;
		simplex->rows[i].start = simplex->entry_count;
		for (int32 entry = row.start; entry < row.end; entry++)
			append_entry(simplex, i, simplex->entries[entry]);
		simplex->rows[i].end = simplex->entry_count;
		if (row.position != NONBASIC)
			simplex->basis[row.position] = ~i;
	}
	smcs_free(kept);
}

/* Solving */

void
simplex_restart(Simplex *simplex)
{
	for (int32 row = 0; row < simplex->row_count; row++)
	{
		memset(line_at(simplex, row), 0, simplex->row_count * sizeof(double));
		line_at(simplex, row)[row] = -1;
		simplex->rows[row].dual = simplex->rows[row].slack = simplex->shift[row] = 0;
		simplex->rows[row].position = row;
		simplex->basis[row] = ~row;
		simplex->norms[row] = 1;
	}
	for (int32 i = 0; i < simplex->column_count; i++)
	{
		Column *column = &simplex->columns[i];

		column->position = NONBASIC;
		column->reduced_cost = column->cost;
		column->value = 0;
		move_nonbasic(simplex, i, column->low);
	}
	simplex->budget->spent += simplex->column_count;
	absorb_shift(simplex);
}

/* Whether the values still satisfy the rows' equations. */
static bool
is_accurate(Simplex *simplex)
{
	bool accurate = true;

	for (int32 i = 0; i < simplex->support.count; i++)
		add_to_shift(simplex, simplex->support.items[i],
					 simplex->columns[simplex->support.items[i]].value);
	for (int32 row = 0; row < simplex->row_count; row++)
	{
		accurate &= fabs(simplex->shift[row] - simplex->rows[row].slack) < GREATEST_RESIDUAL;
		simplex->shift[row] = 0;
	}
	return accurate;
}

/* How far a variable is above its range, or below it if negative. */
static inline double
excess_of(const Simplex *simplex, int32 variable)
{
	const Column *column;

	if (IS_SLACK(variable))
		return Min(simplex->rows[~variable].slack, 0);
	column = &simplex->columns[variable];
	return column->value < column->low ? column->value - column->low
									   : Max(column->value - column->high, 0);
}

/* The position that is furthest out of range for the length of its line; NONBASIC if none is. */
static int32
choose_leaving(const Simplex *simplex)
{
	int32 best = NONBASIC;
	double best_score = 0;

	for (int32 position = 0; position < simplex->row_count; position++)
	{
		double excess = excess_of(simplex, simplex->basis[position]);

		if (fabs(excess) > VALUE_TOLERANCE / 4 &&
			excess * excess > best_score * simplex->norms[position])
		{
			best = position;
			best_score = excess * excess / simplex->norms[position];
		}
	}
	return best;
}

/* Sets the pivot row to a combination of the rows, without elements as small as `least`. */
static void
combine_rows(Simplex *simplex, const Sparse *factors, double least)
{
	Sparse *result = &simplex->pivot_row;
	double *sums = simplex->sums;
	int32 *touched = simplex->touched;
	int32 touched_count = 0;
	int32 count = 0;

	for (int32 i = 0; i < factors->count; i++)
	{
		const Row *row = &simplex->rows[factors->elements[i].index];
		const Term *end = simplex->entries + row->end;
		double factor = factors->elements[i].value;

		for (const Term *term = simplex->entries + row->start; term < end; term++)
		{
			touched[touched_count] = term->column;
			touched_count += sums[term->column] == 0;
			sums[term->column] += factor * term->weight;
		}
		simplex->budget->spent += 8 + 3 * (int64) (row->end - row->start) / 2;
	}
	RESERVE(result->elements, result->room, touched_count + 1);
	for (int32 i = 0; i < touched_count; i++)
	{
		result->elements[count] = (Element){touched[i], sums[touched[i]]};
		count += fabs(sums[touched[i]]) > least;
		sums[touched[i]] = 0;
	}
	result->count = count;
	simplex->budget->spent += 8 * (int64) touched_count;
}

/* A step of t takes t times the pivot row from the reduced costs, and adds t lines to the duals. */
static int32
list_breakpoints(Simplex *simplex)
{
	Breakpoint *points;
	int32 count = 0;

	RESERVE(simplex->breakpoints, simplex->breakpoint_room,
			simplex->pivot_row.count + simplex->line.count + 1);
	points = simplex->breakpoints;
	for (int32 i = 0; i < simplex->pivot_row.count; i++)
	{
		Element element = simplex->pivot_row.elements[i];
		const Column *column = &simplex->columns[element.index];
		double rate = element.value * (1 - 2 * column->value);

		points[count] = (Breakpoint){element.index, column->reduced_cost / element.value, rate};
		count +=
			(rate > LEAST_PIVOT) & (column->position == NONBASIC) & (column->low != column->high);
	}
	for (int32 i = 0; i < simplex->line.count; i++)
	{
		Element element = simplex->line.elements[i];
		const Row *row = &simplex->rows[element.index];

		if (row->position == NONBASIC && element.value < -LEAST_PIVOT)
			points[count++] =
				(Breakpoint){~element.index, row->dual / -element.value, -element.value};
	}
	return count;
}

/* The first breakpoint; among those that tie, the one with the largest pivot. */
static int32
first_breakpoint(const Breakpoint *points, int32 count)
{
	int32 best = 0;
	double reach = points[0].ratio + DUAL_TOLERANCE;

	for (int32 i = 1; i < count; i++)
		if (unlikely(points[i].ratio <= reach) &&
			(points[i].ratio < points[best].ratio - DUAL_TOLERANCE ||
			 points[i].rate > points[best].rate))
		{
			best = i;
			reach = Min(reach, points[i].ratio + DUAL_TOLERANCE);
		}
	return best;
}

/*
 * Passes breakpoints while the objective, which rises at `slope`, still does.  Sets `entering` to
 * the one at which it stops, and flips those before it.  If it never stops, the rows are
 * infeasible: sets the ray that raises the objective by `rise`, and returns false.
 */
static bool
ratio_test(Simplex *simplex, double slope, double rise, Breakpoint *entering)
{
	int32 count = list_breakpoints(simplex);
	Breakpoint *points = simplex->breakpoints;

	*entering = (Breakpoint){0};
	for (int32 left = count; left > 0; left--)
	{
		int32 first = first_breakpoint(points, left);

		smcs_check_interrupts();
		simplex->budget->spent += left;
		*entering = points[first];
		if (IS_SLACK(entering->variable) || slope - entering->rate <= VALUE_TOLERANCE / 8)
		{
			for (int32 i = left; i < count; i++)
				move_nonbasic(simplex, points[i].variable,
							  1 - simplex->columns[points[i].variable].value);
			if (left < count)
				absorb_shift(simplex);
			return true;
		}
		slope -= entering->rate;
		points[first] = points[left - 1];
		points[left - 1] = *entering;
	}
	simplex->ray = entering->ratio + rise / slope;
	return false;
}

static void
move_duals(Simplex *simplex, double step)
{
	for (int32 i = 0; i < simplex->pivot_row.count; i++)
		simplex->columns[simplex->pivot_row.elements[i].index].reduced_cost -=
			step * simplex->pivot_row.elements[i].value;
	for (int32 i = 0; i < simplex->line.count; i++)
		simplex->rows[simplex->line.elements[i].index].dual +=
			step * simplex->line.elements[i].value;
}

/* The response is the entering column's, and simplex->line is the leaving one times `sign`. */
static void
update_inverse(Simplex *simplex, int32 leaving, double sign)
{
	const Element *elements = simplex->line.elements;
	int32 count = simplex->line.count;
	double pivot = simplex->response[leaving];
	double *pivot_line = memset(line_at(simplex, leaving), 0, simplex->row_count * sizeof(double));
	double norm = 0;

	for (int32 i = 0; i < count; i++)
	{
		pivot_line[elements[i].index] = sign * elements[i].value / pivot;
		norm += elements[i].value * elements[i].value;
	}
	simplex->norms[leaving] = norm / (pivot * pivot);
	for (int32 position = 0; position < simplex->row_count; position++)
	{
		double *line = line_at(simplex, position);
		double factor = sign * simplex->response[position] / pivot;
		double product = 0;

		if (position == leaving || fabs(simplex->response[position]) <= NEGLIGIBLE)
			continue;
		for (int32 i = 0; i < count; i++)
		{
			product += line[elements[i].index] * elements[i].value;
			line[elements[i].index] -= factor * elements[i].value;
		}
		simplex->norms[position] =
			Max(simplex->norms[position] + factor * (factor * norm - 2 * product), LEAST_PIVOT);
		simplex->budget->spent += count + 8;
	}
}

/* Takes a position's variable to the bound that it has passed.  False if the rows forbid that. */
static bool
pivot(Simplex *simplex, int32 position, double rise)
{
	int32 leaving = simplex->basis[position];
	double excess = excess_of(simplex, leaving);
	double bound = rint(*value_of(simplex, leaving) - excess);
	double sign = excess > 0 ? 1 : -1;
	Breakpoint entering;
	double amount;

	gather(simplex, line_at(simplex, position), sign, &simplex->line);
	combine_rows(simplex, &simplex->line, NEGLIGIBLE);
	if (!ratio_test(simplex, fabs(excess), rise, &entering))
		return false;
	move_duals(simplex, Max(entering.ratio, 0));

	add_to_shift(simplex, entering.variable, 1);
	if (!respond(simplex) || !(fabs(simplex->response[position]) > LEAST_PIVOT / 2))
	{
		simplex_restart(simplex);
		return true;
	}
	amount = (*value_of(simplex, leaving) - bound) / simplex->response[position];
	move_basics(simplex, amount);
	*value_of(simplex, entering.variable) += amount;
	*value_of(simplex, leaving) = bound;
	update_inverse(simplex, position, sign);

	simplex->basis[position] = entering.variable;
	*position_of(simplex, leaving) = NONBASIC;
	*position_of(simplex, entering.variable) = position;
	if (IS_SLACK(entering.variable))
		simplex->rows[~entering.variable].dual = 0;
	else
	{
		simplex->columns[entering.variable].reduced_cost = 0;
		list_in_support(simplex, entering.variable);
	}
	return true;
}

SimplexOutcome
simplex_solve(Simplex *simplex, double cutoff)
{
	simplex->ray = 0;
	absorb_shift(simplex);
	for (;;)
	{
		double objective = simplex_objective(simplex);
		int32 position = choose_leaving(simplex);

		smcs_check_interrupts();
		simplex->budget->spent += 100 + 12 * (int64) simplex->row_count;
		if (objective > cutoff)
			return SIMPLEX_ABOVE_CUTOFF;
		if (position == NONBASIC)
			break;
		if (budget_is_spent(simplex->budget))
			return SIMPLEX_OUT_OF_WORK;
		if (!pivot(simplex, position, cutoff + 1 - objective))
			return SIMPLEX_ABOVE_CUTOFF;
		if (++simplex->pivots == PIVOTS_PER_CHECK)
		{
			simplex->pivots = 0;
			if (!is_accurate(simplex))
				simplex_restart(simplex);
		}
	}
	for (int32 i = 0; i < simplex->row_count; i++)
		simplex->rows[i].age = simplex->rows[i].position == NONBASIC ? 0 : simplex->rows[i].age + 1;
	return SIMPLEX_SOLVED;
}

double
simplex_proved_bound(Simplex *simplex)
{
	Sparse *duals = &simplex->gathered;
	double *dense = simplex->response;
	double magnitude = 0;
	double bound = 0;

	for (int32 row = 0; row < simplex->row_count; row++)
		dense[row] = simplex->rows[row].dual;
	for (int32 i = 0; i < simplex->line.count && simplex->ray > 0; i++)
		dense[simplex->line.elements[i].index] += simplex->ray * simplex->line.elements[i].value;
	for (int32 row = 0; row < simplex->row_count; row++)
	{
		dense[row] = Max(dense[row], 0);
		magnitude += dense[row] * simplex->rows[row].length;
	}
	gather(simplex, dense, 1, duals);
	combine_rows(simplex, duals, 0);

	/* Each column costs 1, and earns its element of the combination. */
	for (int32 i = 0; i < simplex->support.count; i++)
		bound += simplex->columns[simplex->support.items[i]].low;
	for (int32 i = 0; i < simplex->pivot_row.count; i++)
	{
		Element earned = simplex->pivot_row.elements[i];
		const Column *column = &simplex->columns[earned.index];

		if (column->low)
			bound -= earned.value;
		else if (column->high && earned.value > 1)
			bound -= earned.value - 1;
	}
	bound -= ROUNDING_ERROR * (magnitude + simplex->support.count) *
			 (2.0 * simplex->row_count + 2.0 * simplex->pivot_row.count + 2);
	return isfinite(bound) ? Max(bound, 0) : 0;
}
