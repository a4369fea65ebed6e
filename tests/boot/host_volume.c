#include "host_volume.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  Char *path;
  Bytes content;
  bool is_folder, is_removed, is_written;
} Node;

typedef struct {
  File file;
  /** NULL for the root. */
  Node *node;
  size_t position;
} Handle;

static Node nodes[256];
static size_t node_count, open_count;
uint64_t write_status;

static Char folded(Char character) { return character >= 'A' && character <= 'Z' ? character + 32 : character; }

/** What follows `start` in a path, or NULL. */
static const Char *after(const Char *path, const Char *start) {
  while (*start && folded(*path) == folded(*start)) path++, start++;
  return *start ? NULL : path;
}

static Node *find(const Char *path) {
  for (Node *node = nodes; node < nodes + node_count; node++) {
    if (!node->is_removed && after(node->path, path) && !*after(node->path, path)) return node;
  }
  return NULL;
}

void put_file(Bytes path, Bytes content) {
  Char *name = (Char *)path.at, *last = name + size_of(name) / sizeof(Char) - 1;
  bool is_folder = *last == '\\';
  if (is_folder) *last = 0;
  if (find(name)) find(name)->is_removed = true;
  if (node_count == sizeof nodes / sizeof *nodes) abort();
  nodes[node_count++] = (Node){name, content, is_folder, false, false};
}

static Status close_file(File *self) {
  open_count--;
  free(self);
  return SUCCESS;
}

static Status remove_file(File *self) {
  Node *node = ((Handle *)self)->node;
  node->is_removed = node->is_written = true;
  return close_file(self);
}

/** A file's time is its place among all that were put there. */
static Status read_folder(Handle *handle, size_t *size, FileInfo *info) {
  while (handle->position < node_count) {
    const Node *node = &nodes[handle->position++];
    const Char *name = after(node->path, handle->node ? handle->node->path : u"");
    if (node->is_removed || !name || *name++ != '\\') continue;
    const Char *end = name;
    while (*end && *end != '\\') end++;
    if (*end) continue;
    if (*size < sizeof *info + size_of(name) + sizeof(Char)) return BUFFER_TOO_SMALL;
    *size = sizeof *info + size_of(name) + sizeof(Char);
    *info = (FileInfo){.attributes = node->is_folder ? IS_FOLDER : 0, .modified.year = (uint16_t)handle->position};
    memcpy(info->name, name, *size - sizeof *info);
    return SUCCESS;
  }
  *size = 0;
  return SUCCESS;
}

static Status read_file(File *self, size_t *size, void *buffer) {
  Handle *handle = (Handle *)self;
  if (!handle->node || handle->node->is_folder) return read_folder(handle, size, buffer);
  Bytes content = handle->node->content;
  if (*size > content.size - handle->position) *size = content.size - handle->position;
  memcpy(buffer, content.at + handle->position, *size);
  handle->position += *size;
  return SUCCESS;
}

static Status write_file(File *self, size_t *size, const void *buffer) {
  Handle *handle = (Handle *)self;
  if (handle->node->is_folder) return UNSUPPORTED;
  if (write_status) return FAILURE(write_status);
  Bytes *content = &handle->node->content;
  if (handle->position > content->size) abort();
  if (handle->position + *size > content->size) content->size = handle->position + *size;
  content->at = realloc(content->at, content->size + 1);
  if (*size) memcpy(content->at + handle->position, buffer, *size);
  handle->node->is_written = true;
  return SUCCESS;
}

static Status get_position(File *self, uint64_t *position) {
  *position = ((Handle *)self)->position;
  return SUCCESS;
}

static Status get_info(File *self, const Guid *kind, size_t *size, void *info) {
  return UNSUPPORTED;
}

static Status set_position(File *self, uint64_t position) {
  Handle *handle = (Handle *)self;
  if (!handle->node || handle->node->is_folder) return UNSUPPORTED;
  handle->position = position == UINT64_MAX ? handle->node->content.size : position;
  return SUCCESS;
}

static Status flush_file(File *self) { return SUCCESS; }

static Status open_file(File *self, File **opened, const Char *path, uint64_t mode, uint64_t attributes) {
  bool is_root = path[0] == '\\' && !path[1];
  if (mode != OPEN_READ && FAILURE(write_status) == WRITE_PROTECTED) return WRITE_PROTECTED;
  if (!is_root && !find(path)) {
    if (mode != OPEN_CREATE) return NOT_FOUND;
    size_t size = size_of(path) + sizeof(Char);
    put_file((Bytes){memcpy(malloc(size), path, size), size}, (Bytes){0});
    find(path)->is_folder = attributes & IS_FOLDER;
  }
  Handle *handle = malloc(sizeof *handle);
  *handle = (Handle){{0, open_file, close_file, remove_file, read_file, write_file, get_position, set_position,
                      get_info, NULL, flush_file},
                     is_root ? NULL : find(path), 0};
  open_count++;
  *opened = &handle->file;
  return SUCCESS;
}

static Status open_volume(FileSystem *self, File **root) { return open_file(NULL, root, u"\\", OPEN_READ, 0); }

FileSystem file_system = {0, open_volume};

void report_written_files(void) {
  // A file that is left open may never reach the stick.
  if (open_count) abort();
  for (Node *node = nodes; node < nodes + node_count; node++) {
    if (!node->is_written) continue;
    report(node->is_removed ? "removed" : "file", node->path, size_of(node->path));
    if (!node->is_removed) report("content", node->content.at, node->content.size);
    node->is_written = false;
  }
}

void forget_files(void) {
  for (Node *node = nodes; node < nodes + node_count; node++) free(node->path), free(node->content.at);
  node_count = write_status = 0;
}
