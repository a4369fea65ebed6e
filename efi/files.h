// The files beside the program. Each path counts from its folder, or from the root if it is a stick's boot file.
#pragma once

#include "print.h"

typedef struct FolderEntry {
  struct FolderEntry *next;
  Text name;
  bool is_folder;
  /** Orders as the times of the last write do. */
  uint64_t modified;
} FolderEntry;

/** NOT_FOUND is not printed; any other failure is. */
Status read_file(Text path, Bytes *bytes);
/** The same for a text file in any encoding. */
Status read_text_file(Text path, Text *text);
bool file_exists(Text path);
/** In the order of their names. A folder that is missing is empty. */
Status list_folder(Text path, FolderEntry **entries);
/** Writes at a position, making the file and the folder that holds it. A failure has been printed. */
Status write_file(Text path, size_t position, Bytes bytes);
/** Fails if the volume is known to have less free space. A failure has been printed. */
Status require_room(uint64_t bytes);
void remove_file(Text path);
