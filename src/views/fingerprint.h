/*
 * fingerprint.h
 *		Hashes of catalog facts, by which a change is noticed.  They are stored.
 */
#ifndef SMCS_FINGERPRINT_H
#define SMCS_FINGERPRINT_H

#include "graph/runtime.h"

#include "common/hashfn.h"
#include "nodes/nodes.h"

static inline uint64
mix(uint64 fingerprint, uint64 fact)
{
	return hash_bytes_extended((const unsigned char *) &fact, sizeof(fact), fingerprint);
}

static inline uint64
mix_text(uint64 fingerprint, const char *text)
{
	return hash_bytes_extended((const unsigned char *) text, (int) strlen(text), fingerprint);
}

static inline uint64
mix_node(uint64 fingerprint, const void *node)
{
	return mix_text(fingerprint, nodeToString(node));
}

#endif
