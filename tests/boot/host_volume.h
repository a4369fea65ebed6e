// A volume in memory, for host_firmware.c.
#pragma once

#include "uefi.h"

typedef struct {
  uint8_t *at;
  size_t size;
} Bytes;

void report(const char *kind, const void *bytes, size_t size);
size_t size_of(const Char *text);

extern FileSystem file_system;
/** The code with which every write fails; 0 if none does. */
extern uint64_t write_status;

/** Takes both over. The path is in full, terminated UTF-16; one that ends in a backslash is a folder's. */
void put_file(Bytes path, Bytes content);
void report_written_files(void);
void forget_files(void);
