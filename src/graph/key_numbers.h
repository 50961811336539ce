/*
 * key_numbers.h
 *		Numbers distinct ids as they come, and ranks them at the end.
 */
#ifndef SMCS_KEY_NUMBERS_H
#define SMCS_KEY_NUMBERS_H

#include "graph/keyed_graph.h"

/* The most ids that may wait to be numbered. */
#define KEY_BATCH 256

typedef struct KeyNumbers KeyNumbers;

extern KeyNumbers *key_numbers_create(NodeKind kind);
extern void key_numbers_free(KeyNumbers *numbers);

/* Queues an id, copying a string, and says whether the queue must be flushed now. */
extern bool key_numbers_queue(KeyNumbers *numbers, const NodeKey *key);

/* Writes the numbers of the waiting ids, in the order queued, and returns how many there were. */
extern int32 key_numbers_flush(KeyNumbers *numbers, int32 *result);

/* The ids that have a number, and the bytes that their strings take. */
extern int32 key_numbers_count(const KeyNumbers *numbers, int64 *string_bytes);

/* Frees `numbers`, fills `keys` with the ids in ascending order, and returns each number's rank. */
extern int32 *key_numbers_finish(KeyNumbers *numbers, Spill *spill, SpooledKeys *keys,
								 int32 *count);

/* Fails with FAILURE_LIMIT past MAX_NODES. */
extern void check_node_count(int64 count);

#endif
