/*
 * temp_file.h
 *		What temporary files share with other files that the server has open.
 */
#ifndef SMCS_TEMP_FILE_H
#define SMCS_TEMP_FILE_H

#include "postgres.h"

#include "storage/fd.h"

/* Fails unless all the bytes are there.  Returns the offset that follows. */
extern int64 read_fully(File file, int64 offset, void *target, int64 bytes);

#endif
