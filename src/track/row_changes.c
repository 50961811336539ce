/*
 * row_changes.c
 *		From the values of written rows to changes of edges.
 *
 * A view's expressions are its owner's code.  They run with the owner's rights and fixed settings,
 * in a subtransaction, so that a failure costs the index and not the write.  That is done once for
 * a whole batch of rows, and so is planning them, which can run code too.
 */
#include "track/row_changes.h"

#include "columns/ids.h"
#include "server/as_owner.h"
#include "server/settings.h"
#include "server/subtransaction.h"
#include "store/change_log.h"

#include "executor/executor.h"
#include "optimizer/optimizer.h"
#include "utils/memutils.h"

typedef struct Conversion
{
	const Recipe *recipe;
	const WrittenRows *rows;
	RowChanges *changes;
	MemoryContext row_memory;

	/* For the branch at hand; NULL if the values are the ends */
	ExprContext *context;
	ExprState *filter;
	ExprState *ends[2];
	AttrNumber plain_ends[2]; /* an end that is just a value has its number here, or else 0 */
} Conversion;

/* False if the row doesn't pass the filter. */
static bool
evaluate(Conversion *conversion, const Datum *values, const bool *nulls, Datum *ends,
		 bool *null_ends)
{
	ExprContext *context = conversion->context;
	TupleTableSlot *slot = context->ecxt_scantuple;

	for (int i = 0; i < conversion->recipe->value_count; i++)
	{
		slot->tts_values[i] = values[i];
		slot->tts_isnull[i] = nulls[i];
	}
	if (!ExecQual(conversion->filter, context))
		return false;
	for (int end = 0; end < 2; end++)
	{
		AttrNumber plain = conversion->plain_ends[end];

		if (plain == 0)
			ends[end] = ExecEvalExpr(conversion->ends[end], context, &null_ends[end]);
		else
		{
			ends[end] = values[plain - 1];
			null_ends[end] = nulls[plain - 1];
		}
	}
	return true;
}

/* False if the row gives no edge. */
static pg_attribute_always_inline bool
read_edge(Conversion *conversion, int32 row, NodeKey *keys)
{
	const Recipe *recipe = conversion->recipe;
	const Datum *values = conversion->rows->values + (int64) row * recipe->value_count;
	const bool *nulls = conversion->rows->nulls + (int64) row * recipe->value_count;
	Datum ends[2];
	bool null_ends[2];

	if (conversion->context != NULL)
	{
		if (!evaluate(conversion, values, nulls, ends, null_ends))
			return false;
		values = ends;
		nulls = null_ends;
	}
	if (nulls[0] || nulls[1])
		return false;
	if (id_try_key(values[0], recipe->types[0], &keys[0]) &&
		id_try_key(values[1], recipe->types[1], &keys[1]))
		return node_key_compare(keys[0], keys[1]) != 0;
	conversion->changes->is_broken = true;
	return false;
}

static inline void
add_change(RowChanges *changes, const NodeKey *keys, bool inserted)
{
	change_encode(&changes->batch, keys[0], keys[1], inserted);
	changes->count++;
}

static void
convert_rows(Conversion *conversion)
{
	const WrittenRows *rows = conversion->rows;
	RowChanges *changes = conversion->changes;
	MemoryContext caller = MemoryContextSwitchTo(conversion->row_memory);

	for (int32 row = 0; row < rows->count && !changes->is_broken; row++)
	{
		RowEvent event = rows->events[row];
		NodeKey keys[2];
		NodeKey next[2];
		bool is_edge = read_edge(conversion, row, keys);
		bool has_next = event == ROW_UPDATED && read_edge(conversion, ++row, next);

		CHECK_FOR_INTERRUPTS();
		if (is_edge && has_next && node_key_compare(keys[0], next[0]) == 0 &&
			node_key_compare(keys[1], next[1]) == 0)
			is_edge = has_next = false;
		if (is_edge)
			add_change(changes, keys, event == ROW_INSERTED);
		if (has_next)
			add_change(changes, next, true);
		if (!conversion->row_memory->isReset)
			MemoryContextReset(conversion->row_memory);

		/* An expression can make ids of any length. */
		if (unlikely(changes->batch.len / 1024 > setting_max_memory) && conversion->context != NULL)
			memory_require(changes->batch.len);
	}
	MemoryContextSwitchTo(caller);
}

/* The slot stays filled, and each row overwrites its values. */
static TupleTableSlot *
make_slot(const Recipe *recipe)
{
	return ExecStoreAllNullTuple(
		MakeSingleTupleTableSlot(ExecTypeFromExprList(recipe->variables), &TTSOpsVirtual));
}

static void
convert_branches(void *argument)
{
	Conversion *conversion = argument;
	const Recipe *recipe = conversion->recipe;
	ListCell *cell;

	use_usual_settings(recipe->code == CODE_IN_STRINGS);
	if (recipe->code != CODE_BUILT_IN)
		use_system_search_path();
	conversion->context = CreateStandaloneExprContext();
	conversion->context->ecxt_scantuple = make_slot(recipe);
	conversion->row_memory = conversion->context->ecxt_per_tuple_memory;
	foreach (cell, recipe->branches)
	{
		List *branch = (List *) expression_planner(lfirst(cell));

		for (int end = 0; end < 2; end++)
		{
			Expr *id = list_nth(branch, end);

			conversion->ends[end] = ExecInitExpr(id, NULL);
			conversion->plain_ends[end] = IsA(id, Var) ? ((Var *) id)->varattno : InvalidAttrNumber;
		}
		conversion->filter = ExecInitQual(list_copy_tail(branch, 2), NULL);
		convert_rows(conversion);
	}
	FreeExprContext(conversion->context, true);
}

static void
convert_as_owner(void *argument)
{
	Conversion *conversion = argument;

	run_as_owner(conversion->recipe->owner, 0, convert_branches, conversion);
}

RowChanges
row_changes(const Recipe *recipe, const WrittenRows *rows)
{
	RowChanges changes = {0};
	Conversion conversion = {recipe, rows, &changes};
	ErrorData *error = NULL;

	initStringInfo(&changes.batch);
	if (recipe->branches != NIL)
		error = try_in_subtransaction(convert_as_owner, &conversion);
	else
	{
		conversion.row_memory =
			AllocSetContextCreate(CurrentMemoryContext, "smcs row", ALLOCSET_SMALL_SIZES);
		convert_rows(&conversion);
	}

	changes.is_broken |= error != NULL;
	if (changes.is_broken)
		resetStringInfo(&changes.batch);
	if (error != NULL)
		appendStringInfo(&changes.batch, "an expression failed on a row: %s", error->message);
	return changes;
}
