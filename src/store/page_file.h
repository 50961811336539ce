/*
 * page_file.h
 *		A graph in a temporary file: the pages in which it differs from the stored index, and its
 *		position in the change log.
 */
#ifndef SMCS_PAGE_FILE_H
#define SMCS_PAGE_FILE_H

#include "store/change_log.h"

#include "storage/fd.h"

typedef struct PageFile PageFile;

/*
 * `base` is the file that the index was opened on, or NULL.  False if the disk or temp_file_limit
 * leaves no room, and then the file is empty.
 */
extern bool page_file_write(File file, GraphIndex *index, const PageFile *base,
							const LogPosition *position);

/*
 * Opens the graph in the current memory context, and sets the last two.  The file must stay open.
 * Other pages are fetched as by stored_pages_open.
 */
extern GraphIndex *page_file_open(File file, const IndexHead *head, PageFile **opened,
								  LogPosition *position);

extern int64 page_file_bytes(const PageFile *pages);

#endif
