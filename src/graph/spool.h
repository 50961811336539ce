/*
 * spool.h
 *		Byte sequences that lie in memory while there is room, and else in temporary files.
 *
 * Any allocation may send a spool to its file, so bytes are only ever copied in and out.  Work that
 * needs its data in memory goes in batches, which spill_room sizes.  With room for one batch and no
 * file, the same code is a build in memory.
 */
#ifndef SMCS_SPOOL_H
#define SMCS_SPOOL_H

#include "graph/runtime.h"

/* The spools of one build.  They share the arena that was current when it began. */
typedef struct Spill Spill;
typedef struct Spool Spool;

extern Spill *spill_begin(void);

/* Spools that are left stay where they are, and can be read, taken and freed. */
extern void spill_end(Spill *spill);

/* The bytes that could be allocated if all spools went to files. */
extern int64 spill_room(const Spill *spill);

/* The bytes that spools hold in memory, and a way to bring that down. */
extern int64 spill_resident(const Spill *spill);
extern void spill_down_to(Spill *spill, int64 bytes);

extern bool spill_has_files(const Spill *spill);

/* Sets what an error says if memory runs out from now on. */
extern void spill_advise(Spill *spill, MemoryAdvice advice);

extern Spool *spool_create(Spill *spill);

/* Takes over a block. */
extern Spool *spool_of_block(Spill *spill, void *block, int64 bytes);

/* Frees the spool, and returns its bytes as a block: without a copy if they are in memory. */
extern void *spool_take(Spool *spool);
extern void spool_free(Spool *spool);

extern int64 spool_size(const Spool *spool);
extern bool spool_is_in_file(const Spool *spool);

/* Makes room for about so many bytes at once, if memory is plentiful, and gives back the unused. */
extern void spool_expect(Spool *spool, int64 bytes);
extern void spool_trim(Spool *spool);

extern void spool_append(Spool *spool, const void *source, int64 bytes);

/* Appends a block and frees it, or takes it over if the spool is empty. */
extern void spool_append_block(Spool *spool, void *block, int64 bytes);

/* These are for bytes that the spool has. */
extern void spool_read(Spool *spool, int64 offset, void *target, int64 bytes);
extern void spool_write(Spool *spool, int64 offset, const void *source, int64 bytes);

/* Items of a few bytes go through a buffer of this size. */
#define SPOOL_BUFFER_BYTES 32768

typedef struct SpoolWriter
{
	Spool *spool;
	int64 used;
	char buffer[SPOOL_BUFFER_BYTES];
} SpoolWriter;

/* Writes a new spool of about the expected bytes, which spool_writer_end returns. */
extern SpoolWriter *spool_writer_begin(Spill *spill, int64 expected);
extern Spool *spool_writer_end(SpoolWriter *writer);
extern void spool_put_past_buffer(SpoolWriter *writer, const void *source, int64 bytes);

static pg_attribute_always_inline void
spool_put(SpoolWriter *writer, const void *source, int64 bytes)
{
	if (unlikely(writer->used + bytes > SPOOL_BUFFER_BYTES))
		spool_put_past_buffer(writer, source, bytes);
	else
	{
		memcpy(writer->buffer + writer->used, source, bytes);
		writer->used += bytes;
	}
}

typedef struct SpoolReader
{
	Spool *spool;
	int64 offset; /* in the spool, of the buffer's end */
	int64 used;
	int64 filled;
	char buffer[SPOOL_BUFFER_BYTES];
} SpoolReader;

/* Reads from the start.  End it with smcs_free. */
extern SpoolReader *spool_reader_begin(Spool *spool);
extern void spool_get_past_buffer(SpoolReader *reader, void *target, int64 bytes);

static pg_attribute_always_inline void
spool_get(SpoolReader *reader, void *target, int64 bytes)
{
	if (unlikely(reader->used + bytes > reader->filled))
		spool_get_past_buffer(reader, target, bytes);
	else
	{
		memcpy(target, reader->buffer + reader->used, bytes);
		reader->used += bytes;
	}
}

#endif
