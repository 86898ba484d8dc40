/* Qt asks Windows for its accent colour through the runtime class UISettings, and fails in Wine 8,
   which lacks that class. This is just enough of it: one factory and one instance, never freed. */
#include <windows.h>

typedef struct { void *const *vtable; } Com;

/* The first field of an interface's GUID tells these apart. */
enum {
    UNKNOWN = 0, INSPECTABLE = 0xAF86E2E0, AGILE = 0x94EA2B94,
    FACTORY = 0x35, SETTINGS = 0x85361600, SETTINGS_3 = 0x03021BE4,
};

static Com factory, instance;

static HRESULT query_interface(Com *self, const GUID *wanted, Com **found) {
    *found = NULL;
    switch (wanted->Data1) {
    case UNKNOWN: case INSPECTABLE: case AGILE: *found = self; break;
    case FACTORY: if (self == &factory) *found = self; break;
    case SETTINGS: case SETTINGS_3: if (self == &instance) *found = self; break;
    }
    return *found ? S_OK : E_NOINTERFACE;
}

static ULONG reference_count(void) { return 1; }

static HRESULT not_implemented(void) { return E_NOTIMPL; }

static HRESULT activate_instance(Com *self, Com **made) { *made = &instance; return S_OK; }

/* Kind 0 is the background and 1 the foreground; the others are shades of the accent. */
static HRESULT get_colour(Com *self, int kind, BYTE *argb) {
    static const BYTE colours[][4] = {{255, 255, 255, 255}, {255, 0, 0, 0}, {255, 0, 120, 212}};
    memcpy(argb, colours[kind == 0 || kind == 1 ? kind : 2], 4);
    return S_OK;
}

#define INSPECTABLE_METHODS \
    query_interface, reference_count, reference_count, not_implemented, not_implemented, not_implemented
static void *const factory_methods[] = {INSPECTABLE_METHODS, activate_instance};
static void *const instance_methods[] = {INSPECTABLE_METHODS, get_colour, not_implemented, not_implemented};
static Com factory = {factory_methods}, instance = {instance_methods};

__declspec(dllexport) HRESULT DllGetActivationFactory(void *class_name, Com **found) {
    *found = &factory;
    return S_OK;
}
