// Stands in for Windows's firmware calls, which Wine lacks. It keeps a machine in the file that
// FWSH_STAND_IN_MACHINE names, which stand_in.ts writes, so that several processes see the same one.
//
// It follows Microsoft's pages on ExGetFirmwareEnvironmentVariable, ExSetFirmwareEnvironmentVariable,
// SetFirmwareEnvironmentVariableEx and GetSystemFirmwareTable, and UEFI 2.10, 8.2 for the firmware's part.
// Microsoft does not document the call that lists variables. Its layout is that of the phnt headers.
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned u32;
#define EXPORT __declspec(dllexport)
#define IMPORT __declspec(dllimport)

IMPORT u32 GetEnvironmentVariableA(const char *, char *, u32);
IMPORT void *CreateFileA(const char *, u32, u32, void *, u32, u32, void *);
IMPORT void *CreateFileMappingA(void *, void *, u32, u32, u32, const char *);
IMPORT void *MapViewOfFile(void *, u32, u32, u32, unsigned long long);

#define STATUS_NOT_IMPLEMENTED 0xC0000002
#define STATUS_INVALID_PARAMETER 0xC000000D
#define STATUS_BUFFER_TOO_SMALL 0xC0000023
#define STATUS_PRIVILEGE_NOT_HELD 0xC0000061
#define STATUS_INSUFFICIENT_RESOURCES 0xC000009A
#define STATUS_VARIABLE_NOT_FOUND 0xC0000100
#define NON_VOLATILE 1
#define BOOT_SERVICE 2
#define RUNTIME 4
#define SLOTS 256

typedef struct {
  u16 length, maximum_length;
  u16 *buffer;
} UnicodeString;

// A variable, a table if it has a provider, or nothing if its size is 0.
typedef struct {
  u32 size, provider, table_id, attributes;
  u32 refusal; // The status that a write gets. 1 accepts it and stores nothing.
  u32 name_bytes;
  u8 guid[16], name[88], data[8192];
} Slot;

static struct {
  u32 is_elevated, is_uefi, writes;
  Slot slots[SLOTS];
} *machine;
static int has_privilege;

#define EACH(slot) for (Slot *slot = machine->slots; slot < machine->slots + SLOTS; slot++)

int DllMain(void *self, u32 reason, void *unused) {
  char path[512];
  if (reason != 1) return 1;
  if (!GetEnvironmentVariableA("FWSH_STAND_IN_MACHINE", path, sizeof path)) return 0;
  void *file = CreateFileA(path, 0xC0000000, 7, 0, 3, 0, 0); // To read and write, shared, if it exists.
  machine = MapViewOfFile(CreateFileMappingA(file, 0, 4, 0, 0, 0), 2, 0, 0, 0);
  return machine != 0;
}

static void copy(void *to, const void *from, u32 size) {
  while (size--) ((u8 *)to)[size] = ((const u8 *)from)[size];
}

static int same(const void *a, const void *b, u32 size) {
  while (size--) if (((const u8 *)a)[size] != ((const u8 *)b)[size]) return 0;
  return 1;
}

static u32 gate(void) {
  return !machine->is_uefi ? STATUS_NOT_IMPLEMENTED : !has_privilege ? STATUS_PRIVILEGE_NOT_HELD : 0;
}

static int is_visible(Slot *slot) { return slot->size && !slot->provider && slot->attributes & RUNTIME; }

static Slot *find(UnicodeString *name, u8 *guid) {
  EACH(slot) {
    if (slot->size && !slot->provider && slot->name_bytes == name->length && same(slot->guid, guid, 16) &&
        same(slot->name, name->buffer, name->length)) return slot;
  }
  return 0;
}

EXPORT u32 RtlAdjustPrivilege(u32 privilege, u8 enable, u8 for_thread, u8 *was_enabled) {
  if (privilege != 22 || for_thread || !machine->is_elevated) return STATUS_PRIVILEGE_NOT_HELD;
  *was_enabled = has_privilege;
  has_privilege = enable;
  return 0;
}

EXPORT u32 NtQuerySystemEnvironmentValueEx(UnicodeString *name, u8 *guid, void *value, u32 *length, u32 *attributes) {
  if (gate()) return gate();
  Slot *slot = find(name, guid);
  if (!slot || !is_visible(slot)) return STATUS_VARIABLE_NOT_FOUND;
  u32 room = *length;
  *length = slot->size;
  if (room < slot->size) return STATUS_BUFFER_TOO_SMALL;
  copy(value, slot->data, slot->size);
  if (attributes) *attributes = slot->attributes;
  return 0;
}

EXPORT u32 NtSetSystemEnvironmentValueEx(UnicodeString *name, u8 *guid, void *value, u32 length, u32 attributes) {
  if (gate()) return gate();
  machine->writes++;
  u32 needed = NON_VOLATILE | BOOT_SERVICE | RUNTIME;
  Slot *slot = find(name, guid);
  if ((attributes & needed) != needed || !name->length || name->length > sizeof slot->name) {
    return STATUS_INVALID_PARAMETER;
  }
  if (slot && slot->refusal) return slot->refusal == 1 ? 0 : slot->refusal;
  if (slot && slot->attributes != attributes) return STATUS_INVALID_PARAMETER;
  if (!slot && !length) return STATUS_VARIABLE_NOT_FOUND;
  EACH(spare) if (!slot && !spare->size) slot = spare;
  if (!slot || length > sizeof slot->data) return STATUS_INSUFFICIENT_RESOURCES;
  copy(slot->guid, guid, 16);
  copy(slot->name, name->buffer, slot->name_bytes = name->length);
  copy(slot->data, value, slot->size = length);
  slot->attributes = attributes;
  return 0;
}

// Each entry is the distance to the next or 0, the GUID, and the name with its NUL, aligned to four bytes.
EXPORT u32 NtEnumerateSystemEnvironmentValuesEx(u32 information_class, u8 *buffer, u32 *length) {
  if (gate()) return gate();
  if (information_class != 1) return STATUS_INVALID_PARAMETER;
  u32 room = *length, used = 0, *last = 0;
  EACH(slot) {
    if (!is_visible(slot)) continue;
    u32 size = (20 + slot->name_bytes + 2 + 3) & ~3;
    if (used + size <= room) {
      *(last = (u32 *)(buffer + used)) = size;
      copy(buffer + used + 4, slot->guid, 16);
      copy(buffer + used + 20, slot->name, slot->name_bytes);
      copy(buffer + used + 20 + slot->name_bytes, "\0\0\xAA\xAA", size - 20 - slot->name_bytes);
    }
    used += size;
  }
  if (last) *last = 0;
  *length = used;
  return used > room ? STATUS_BUFFER_TOO_SMALL : 0;
}

// Tables of one signature are all listed. The DSDT and the XSDT are not, as ACPICA's acpidump found.
EXPORT u32 EnumSystemFirmwareTables(u32 provider, u32 *ids, u32 room) {
  u32 count = 0;
  EACH(slot) {
    if (!slot->size || slot->provider != provider || slot->table_id == 'TDSD' || slot->table_id == 'TDSX') continue;
    if (ids && 4 * count + 4 <= room) ids[count] = slot->table_id;
    count++;
  }
  return 4 * count;
}

EXPORT u32 GetSystemFirmwareTable(u32 provider, u32 id, void *buffer, u32 room) {
  EACH(slot) {
    if (!slot->size || slot->provider != provider || slot->table_id != id) continue;
    if (buffer && room >= slot->size) copy(buffer, slot->data, slot->size);
    return slot->size;
  }
  return 0;
}
