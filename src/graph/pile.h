/*
 * pile.h
 *		Pieces of memory that never move and are freed together.
 *
 * Unlike an array that is resized, a pile is never copied, so it can take most of the memory limit
 * without needing twice as much for a moment.
 */
#ifndef SMCS_PILE_H
#define SMCS_PILE_H

#include "graph/runtime.h"

#define FIRST_PILE_BYTES 4096

typedef struct PileBlock
{
	struct PileBlock *previous;
	char bytes[FLEXIBLE_ARRAY_MEMBER];
} PileBlock;

/* All zero when empty */
typedef struct Pile
{
	PileBlock *latest;
	int64 used; /* of the latest block */
	int64 room;
	int64 taken; /* in all */
} Pile;

/* A piece is aligned for a type if the sizes of all before it are multiples of that type's. */
static inline void *
pile_take(Pile *pile, int64 bytes)
{
	if (unlikely(pile->latest == NULL || pile->room - pile->used < bytes))
	{
		int64 room = Max(pile->taken / growth_share(pile->taken), Max(bytes, FIRST_PILE_BYTES));
		PileBlock *block = smcs_alloc(1, sizeof(PileBlock) + room);

		block->previous = pile->latest;
		*pile = (Pile){.latest = block, .room = room, .taken = pile->taken};
	}
	pile->used += bytes;
	pile->taken += bytes;
	return pile->latest->bytes + pile->used - bytes;
}

static inline void
pile_free(Pile *pile)
{
	while (pile->latest != NULL)
	{
		PileBlock *previous = pile->latest->previous;

		smcs_free(pile->latest);
		pile->latest = previous;
	}
	*pile = (Pile){0};
}

#endif
