/* Bodies that are files of some other kind than text. */
#ifndef INPUT_BYTES_FILES_H
#define INPUT_BYTES_FILES_H

#include "base/buffer.h"
#include "base/work.h"

bool file_is_gzip(const buffer_t *body);
/* Replaces the body by what it holds, which is reserved, and is at most work->max_body. */
bool file_gunzip(buffer_t *body, work_t *work);

/* Names a workbook, an archive, a PDF and their like; or is NULL. */
const char *file_kind(const buffer_t *body);
/* Refuses those. */
bool file_check_kind(const buffer_t *body, work_t *work);

#endif
