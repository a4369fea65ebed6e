#include "files.h"

#include "arguments.h"
#include "input.h"

/** FAT's longest name has 255 characters, and its fullest folder 65,536 entries. */
enum { MAX_NAME = 260, MAX_ENTRIES = 65536 };

static Text folder_of(Text path) {
  while (path.length && last_of(path) != '\\') path.length--;
  return before(path, path.length - (path.length > 0));
}

static Status open_file(Text path, uint64_t mode, uint64_t attributes, File **file) {
  const LoadedImage *loaded = protocol_of(image, (Guid)LOADED_IMAGE_GUID);
  FileSystem *volume = loaded && loaded->device ? protocol_of(loaded->device, (Guid)FILE_SYSTEM_GUID) : NULL;
  Text own = own_path();
  if (!volume || !own.length) return NOT_FOUND;
  Text home = is_boot_file() ? before(own, 0) : folder_of(own);
  // A path with no characters at all is one that `formatted` had no memory for.
  Text full = path.at ? formatted(path.length || !home.length ? "%t\\%t" : "%t", home, path) : path;
  if (!full.at) return OUT_OF_RESOURCES;
  File *root;
  TRY(volume->open_volume(volume, &root));
  Status status = root->open(root, file, full.at, mode, attributes);
  root->close(root);
  return status;
}

static Status fail_on_file(Status status, const char *action, Text path) {
  say("# Error: cannot %s %t: ", action, path);
  if (status == VOLUME_FULL) print("the stick is full, ");
  if (status == WRITE_PROTECTED) print("the stick is read-only, ");
  if (status == BAD_BUFFER_SIZE) print("it is larger than 16 MiB, ");
  print_status(status);
  end_line();
  return status;
}

static Status read_whole(File *file, Bytes *bytes) {
  uint64_t size;
  TRY(file->set_position(file, UINT64_MAX));
  TRY(file->get_position(file, &size));
  if (size > MAX_FILE_BYTES) return BAD_BUFFER_SIZE;
  TRY(file->set_position(file, 0));
  *bytes = (Bytes){allocate(size), size, size};
  if (!bytes->at) return OUT_OF_RESOURCES;
  if (size) TRY(file->read(file, &bytes->length, bytes->at));
  return bytes->length == size ? SUCCESS : DEVICE_ERROR;
}

Status read_file(Text path, Bytes *bytes) {
  File *file;
  Status status = open_file(path, OPEN_READ, 0, &file);
  if (status == NOT_FOUND) return status;
  if (!failed(status)) {
    status = read_whole(file, bytes);
    file->close(file);
  }
  return failed(status) ? fail_on_file(status, "read", path) : SUCCESS;
}

Status read_text_file(Text path, Text *text) {
  Bytes bytes;
  TRY(read_file(path, &bytes));
  TRY(decode(bytes, text));
  skip(text, 0xFEFF);
  return SUCCESS;
}

bool file_exists(Text path) {
  File *file;
  if (failed(open_file(path, OPEN_READ, 0, &file))) return false;
  file->close(file);
  return true;
}

static bool sorts_before(Text a, Text b) {
  while (a.length && lower(first_of(a)) == lower(first_of(b)) && b.length) a = from(a, 1), b = from(b, 1);
  return lower(first_of(a)) < lower(first_of(b));
}

static Status read_folder(File *folder, FolderEntry **entries) {
  size_t capacity = sizeof(FileInfo) + MAX_NAME * sizeof(Char);
  FileInfo *info = allocate(capacity + sizeof(Char));
  for (int count = 0; info && count < MAX_ENTRIES; count++) {
    size_t size = capacity;
    TRY(folder->read(folder, &size, info));
    if (size <= sizeof *info) return SUCCESS;
    Text name = text_of(info->name);
    if (is_keyword(name, ".") || is_keyword(name, "..")) continue;
    FolderEntry *entry = allocate(sizeof *entry), **place = entries;
    if (!entry || !(entry->name = copy_of(name)).at) break;
    const Time *time = &info->modified;
    uint64_t day = (uint64_t)time->year << 16 | time->month << 8 | time->day;
    entry->modified = day << 24 | time->hour << 16 | time->minute << 8 | time->second;
    entry->is_folder = info->attributes & IS_FOLDER;
    while (*place && sorts_before((*place)->name, name)) place = &(*place)->next;
    entry->next = *place;
    *place = entry;
  }
  return OUT_OF_RESOURCES;
}

Status list_folder(Text path, FolderEntry **entries) {
  File *folder;
  *entries = NULL;
  Status status = open_file(path, OPEN_READ, 0, &folder);
  if (status == NOT_FOUND) return SUCCESS;
  if (!failed(status)) {
    status = read_folder(folder, entries);
    folder->close(folder);
  }
  return failed(status) ? fail_on_file(status, "list", path) : SUCCESS;
}

static Status write_at(File *file, size_t position, Bytes bytes) {
  size_t size = bytes.length;
  TRY(file->set_position(file, position));
  TRY(file->write(file, &size, bytes.at));
  return size == bytes.length ? file->flush(file) : VOLUME_FULL;
}

static Status create_and_write(Text path, size_t position, Bytes bytes) {
  File *file;
  if (folder_of(path).length) {
    TRY(open_file(folder_of(path), OPEN_CREATE, IS_FOLDER, &file));
    file->close(file);
  }
  TRY(open_file(path, OPEN_CREATE, 0, &file));
  Status status = write_at(file, position, bytes);
  // Half of a new file would be taken for the whole.
  if (failed(status) && position == 0) file->remove(file);
  else file->close(file);
  return status;
}

Status write_file(Text path, size_t position, Bytes bytes) {
  Status status = position + bytes.length > MAX_FILE_BYTES ? BAD_BUFFER_SIZE : create_and_write(path, position, bytes);
  return failed(status) ? fail_on_file(status, "write", path) : SUCCESS;
}

Status require_room(uint64_t bytes) {
  File *folder;
  VolumeInfo info;
  size_t size = sizeof info;
  if (failed(open_file(text_of(u""), OPEN_READ, 0, &folder))) return SUCCESS;
  Status status = folder->get_info(folder, &(Guid)VOLUME_INFO_GUID, &size, &info);
  folder->close(folder);
  if (failed(status) || info.free_space >= bytes) return SUCCESS;
  say("# Error: the stick is full: it has %d bytes free, and needs %d\n", info.free_space, bytes);
  return VOLUME_FULL;
}

void remove_file(Text path) {
  File *file;
  if (!failed(open_file(path, OPEN_WRITE, 0, &file))) file->remove(file);
}
