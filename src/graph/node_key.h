/*
 * node_key.h
 *		A node's id as users know it, as opposed to its number.
 */
#ifndef SMCS_NODE_KEY_H
#define SMCS_NODE_KEY_H

#include "graph/runtime.h"

/* These values are stored. */
typedef enum NodeKind
{
	NODE_INTEGER = 0,
	NODE_TEXT = 1,
	NODE_UUID = 2
} NodeKind;

/* Either an integer, with bytes NULL, or a byte string, which may be empty. */
typedef struct NodeKey
{
	int64 integer;
	const char *bytes;
	int32 length;
} NodeKey;

/* Orders two keys of one kind: integers by value, strings bytewise. */
static inline int
node_key_compare(NodeKey a, NodeKey b)
{
	int order;

	if (a.bytes == NULL || b.bytes == NULL)
		return (a.integer > b.integer) - (a.integer < b.integer);
	order = memcmp(a.bytes, b.bytes, Min(a.length, b.length));
	return order != 0 ? order : (a.length > b.length) - (a.length < b.length);
}

#endif
