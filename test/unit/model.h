/*
 * model.h
 *		A small edge table and a page store, both in memory, to test a GraphIndex against.
 */
#ifndef SMCS_MODEL_H
#define SMCS_MODEL_H

#include "index/format.h"
#include "update/apply.h"
#include "shapes.h"

/* Its nodes are called people, to tell them from an index's numbers.  Their ids ascend. */
typedef struct Model
{
	NodeKind kind;
	int32 size;
	int32 *rows; /* by person * size + person, symmetric */
	NodeKey *keys;
	pg_prng_state random;
} Model;

typedef struct RowChange
{
	int32 u;
	int32 v;
	int32 rows;
} RowChange;

/* The edges, most with the same number of rows, and `spare` more people.  The seed picks a kind. */
extern Model model_create(const EdgeList *edges, int32 spare, uint64 seed);

static inline int32
model_rows(const Model *model, int32 u, int32 v)
{
	return model->rows[u * model->size + v];
}

extern GraphIndex *model_build(const Model *model);
extern Graph model_graph(const Model *model);
extern int32 model_person(const Model *model, GraphIndex *index, int32 node);

/* A random change that takes rows away with the chance `removal`.  There are two people or more. */
extern RowChange model_pick_change(Model *model, double removal);

static inline NodeKey
integer_id(int64 number)
{
	return (NodeKey){.integer = number};
}

/* For graphs too large for a model: each edge is a row, and its nodes' numbers are the ids. */
extern GraphIndex *index_of_edges(const EdgeList *edges);

/* Applies a change by itself, and takes its work from the budget. */
extern ApplyResult apply_one(GraphIndex *index, NodeKey source, NodeKey target, int64 rows,
							 int64 *budget);

/* Changes the model, and the index unless it is NULL. */
extern void model_apply(Model *model, GraphIndex *index, RowChange change);

/* Makes random changes in the model, and returns the result of applying them as one batch. */
extern ApplyResult model_apply_batch(Model *model, GraphIndex *index, int32 count, double removal);

/* Removes a share of one component's edges in a single step, as happens when they are dear. */
extern void model_remove_together(Model *model, GraphIndex *index, double share);

/* What graph_index_compare reports against a fresh build, a line each.  Good until the next call.
 */
extern const char *model_problems(const Model *model, GraphIndex *index);

/* Start from {0}. */
typedef struct PageStore
{
	char *header;
	int32 header_length;
	char *arrays[ARRAY_COUNT];
	int64 lengths[ARRAY_COUNT];
	int64 version; /* how many times it was saved to */
	int64 fetches;
	int64 writes;
	int64 failing_fetch; /* the one with this number, from 1, fails with FAILURE_LIMIT */
} PageStore;

extern void page_store_save(PageStore *store, GraphIndex *index);
extern PageSource page_store_source(PageStore *store);
extern GraphIndex *page_store_open(PageStore *store);

#endif
