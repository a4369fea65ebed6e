#include "lasting.h"

/** Made up for this. A build that changes the layout of `Lasting` needs another. */
#define LASTING_GUID GUID(0x7C1F5B0E, 0x3A64, 0x4D29, 0x9E, 0x58, 0xB2, 0x0D, 0x46, 0xF1, 0x8A, 0xC3)

static void *allocate_lasting(size_t size) {
  void *memory;
  return failed(firmware->boot->allocate_pool(BOOT_SERVICES_DATA, size, &memory)) ? NULL : memset(memory, 0, size);
}

Status open_lasting(Lasting **lasting) {
  void *handle = NULL;
  if ((*lasting = protocol_of(NULL, (Guid)LASTING_GUID))) return SUCCESS;
  if (!(*lasting = allocate_lasting(sizeof **lasting))) return out_of_memory();
  Status status = firmware->boot->install_protocol(&handle, &(Guid)LASTING_GUID, 0, *lasting);
  return failed(status) ? out_of_memory() : SUCCESS;
}

Status keep(Kept **list, const VariableName *id, Content content) {
  size_t name_bytes = id->name.length * sizeof(Char);
  Kept *kept = allocate_lasting(sizeof *kept + name_bytes + sizeof(Char) + content.size);
  if (!kept) return out_of_memory();
  *kept = (Kept){NULL, *id, content};
  kept->id.name.at = memcpy(kept + 1, id->name.at, name_bytes);
  kept->content.data = (uint8_t *)(kept + 1) + name_bytes + sizeof(Char);
  if (content.size) memcpy(kept->content.data, content.data, content.size);
  while (*list) list = &(*list)->next;
  *list = kept;
  return SUCCESS;
}

static void forget(Kept *list) {
  for (Kept *next; list; list = next) {
    next = list->next;
    firmware->boot->free_pool(list);
  }
}

void forget_run(OpenRun *run) {
  forget(run->owner), forget(run->held), forget(run->originals);
  *run = (OpenRun){0};
}
