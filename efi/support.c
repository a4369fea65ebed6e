#include "print.h"

SystemTable *firmware;
void *image;

void *protocol_of(void *handle, Guid guid) {
  void *interface;
  Status status = handle ? firmware->boot->handle_protocol(handle, &guid, &interface)
                         : firmware->boot->locate_protocol(&guid, NULL, &interface);
  return failed(status) ? NULL : interface;
}

typedef struct Block {
  struct Block *previous;
  uint64_t content[];
} Block;

static Block *last_block;

void *allocate(size_t size) {
  void *memory;
  if (size > SIZE_MAX / 2) return NULL;
  if (failed(firmware->boot->allocate_pool(LOADER_DATA, sizeof(Block) + size, &memory))) return NULL;
  Block *block = memory;
  block->previous = last_block;
  last_block = block;
  return memset(block->content, 0, size);
}

void *memory_mark(void) { return last_block; }

void release_to(void *mark) {
  while (last_block != mark) {
    Block *block = last_block;
    last_block = block->previous;
    firmware->boot->free_pool(block);
  }
}

Status out_of_memory(void) {
  complain("# Error: out of memory\n");
  return OUT_OF_RESOURCES;
}

Status add_bytes(Bytes *bytes, const void *more, size_t size) {
  if (bytes->length + size > bytes->capacity) {
    size_t capacity = 2 * bytes->capacity + size + 256;
    uint8_t *larger = allocate(capacity);
    if (!larger) return out_of_memory();
    if (bytes->length) memcpy(larger, bytes->at, bytes->length);
    *bytes = (Bytes){larger, bytes->length, capacity};
  }
  if (size) memcpy(bytes->at + bytes->length, more, size);
  bytes->length += size;
  return SUCCESS;
}

#if !__STDC_HOSTED__
// The compiler also calls these two by itself, to copy and clear structures.
void *memcpy(void *to, const void *from, size_t size) {
  for (size_t index = 0; index < size; index++) ((uint8_t *)to)[index] = ((const uint8_t *)from)[index];
  return to;
}

void *memset(void *to, int byte, size_t size) {
  for (size_t index = 0; index < size; index++) ((uint8_t *)to)[index] = (uint8_t)byte;
  return to;
}
#endif

bool same_bytes(const void *a, const void *b, size_t size) {
  for (size_t index = 0; index < size; index++) {
    if (((const uint8_t *)a)[index] != ((const uint8_t *)b)[index]) return false;
  }
  return true;
}

uint64_t number_at(const uint8_t *bytes, size_t size) {
  uint64_t number = 0;
  while (size--) number = number << 8 | bytes[size];
  return number;
}

uint32_t crc32(uint32_t crc, const void *bytes, size_t size) {
  static uint32_t table[256];
  for (uint32_t byte = 0; !table[255]; byte++) {
    uint32_t entry = byte;
    for (int bit = 0; bit < 8; bit++) entry = entry >> 1 ^ (entry & 1 ? 0xEDB88320 : 0);
    table[byte] = entry;
  }
  crc = ~crc;
  for (size_t index = 0; index < size; index++) crc = crc >> 8 ^ table[(crc ^ ((const uint8_t *)bytes)[index]) & 0xFF];
  return ~crc;
}
