/*
 * node_map.c
 *		A hash map from node numbers to int32: growing and freeing.
 */
#include "graph/node_map.h"

#include "port/pg_bitutils.h"

#define LEAST_ROOM 32

StaticAssertDecl(NO_NODE == -1 && NOT_MAPPED == -1, "a free entry has all bits set");

void
node_map_reserve(NodeMap *map, int32 count)
{
	NodeMap old = *map;
	size_t entry_count;

	if ((uint32) count <= map->room)
		return;
	map->room = pg_nextpower2_32(Max(count, LEAST_ROOM));
	map->shift = 31 - pg_leftmost_one_pos32(map->room);
	entry_count = 2 * (size_t) map->room;
	map->entries = NEW_ARRAY(NodeMapEntry, entry_count);
	memset(map->entries, 0xFF, entry_count * sizeof(NodeMapEntry));
	for (size_t i = 0; i < 2 * (size_t) old.room; i++)
	{
		if (i % 65536 == 0)
			smcs_check_interrupts();
		if (old.entries[i].node != NO_NODE)
			*node_map_probe(map, old.entries[i].node) = old.entries[i];
	}
	smcs_free(old.entries);
}

void
node_map_free(NodeMap *map)
{
	smcs_free(map->entries);
	*map = (NodeMap){0};
}
