// What a C library would give: memory and bytes.
#pragma once

#include "uefi.h"

/** Built with this set, the program takes the flags of setup_var.efi 0.3 and answers as it does. */
#ifndef STAND_IN
#define STAND_IN 0
#endif

/** The most that standard input, or any file, may hold. */
enum { MAX_FILE_BYTES = 16 * 1024 * 1024 };

extern SystemTable *firmware;
/** The handle of this program. */
extern void *image;

/** A protocol on a handle, or with NULL anywhere in the firmware. NULL if there is none. */
void *protocol_of(void *handle, Guid guid);

/** Zeroed memory that lasts until it is released; NULL if there is none. */
void *allocate(size_t size);
/** A point to release back to. NULL is the program's start. */
void *memory_mark(void);
void release_to(void *mark);
/** Says that `allocate` failed, and returns the status for it. */
Status out_of_memory(void);

/** Bytes that can grow. */
typedef struct {
  uint8_t *at;
  size_t length, capacity;
} Bytes;

Status add_bytes(Bytes *bytes, const void *more, size_t size);

void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
bool same_bytes(const void *a, const void *b, size_t size);
/** A little-endian number of up to 8 bytes, at any alignment. */
uint64_t number_at(const uint8_t *bytes, size_t size);
/** zlib's CRC-32. Start with 0, or go on from an earlier result. */
uint32_t crc32(uint32_t crc, const void *bytes, size_t size);
