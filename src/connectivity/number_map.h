/*
 * number_map.h
 *		A hash table from int32 to int32, for work that meets few of many nodes or components.
 *
 * simplehash.h frees with pfree, which the algorithm folders cannot use.
 */
#ifndef SMCS_NUMBER_MAP_H
#define SMCS_NUMBER_MAP_H

#include "graph/loop.h"

#include "common/hashfn.h"

/* No value may be this. */
#define NOT_MAPPED (-1)

typedef struct NumberPair
{
	int32 key;
	int32 value;
} NumberPair;

typedef struct NumberMap
{
	NumberPair *slots;
	uint32 mask;
	uint32 count;
} NumberMap;

/* slot_count is a power of two. */
static inline NumberMap
number_map_create(size_t slot_count)
{
	NumberMap map = {NEW_ARRAY(NumberPair, slot_count), (uint32) (slot_count - 1), 0};

	memset(map.slots, NOT_MAPPED, slot_count * sizeof(NumberPair));
	return map;
}

static inline NumberPair *
number_map_slot(const NumberMap *map, int32 key)
{
	uint32 position = murmurhash32((uint32) key) & map->mask;

	while (map->slots[position].value != NOT_MAPPED && map->slots[position].key != key)
		position = (position + 1) & map->mask;
	return &map->slots[position];
}

static inline int32
number_map_get(const NumberMap *map, int32 key)
{
	return number_map_slot(map, key)->value;
}

/* The key is not in the map. */
static inline void
number_map_add(NumberMap *map, int32 key, int32 value)
{
	if (map->count > map->mask / 2)
	{
		NumberMap larger = number_map_create(2 * ((size_t) map->mask + 1));

		for (int64 i = 0; i <= map->mask; i++)
		{
			check_interrupts_at(i);
			if (map->slots[i].value != NOT_MAPPED)
				*number_map_slot(&larger, map->slots[i].key) = map->slots[i];
		}
		smcs_free(map->slots);
		map->slots = larger.slots;
		map->mask = larger.mask;
	}
	*number_map_slot(map, key) = (NumberPair){key, value};
	map->count++;
}

#endif
