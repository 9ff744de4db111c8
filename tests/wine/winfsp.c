/* A stand-in for winfsp-x64.dll. When the dispatcher starts, a native thread copies one file onto the drive as Explorer
   would, through the real callback table and the Windows calling convention, and then reports the driver as gone. */
#include <windows.h>

#define EXPORT __declspec(dllexport)
typedef LONG (*Callback)();

static Callback *table;
static char system_object[792];
static HANDLE dispatcher;

static DWORD WINAPI replay(void *unused)
{
    static const char text[] = "FROM EXPLORER\r\n";
    const UINT64 none = 0, length = sizeof text - 1;
    WCHAR name[256];
    UINT64 info[11] = { [9] = (UINT64)name, [10] = sizeof name };
    void *file;
    ULONG written;

    if (table[3](system_object, L"\\hello.txt", FILE_CREATE << 24, FILE_WRITE_DATA, FILE_ATTRIBUTE_READONLY, NULL, none, &file, info) == 0) {
        table[13](system_object, file, length, FALSE, info);
        table[9](system_object, file, text, none, (ULONG)length, FALSE, FALSE, &written, info);
        table[6](system_object, file, NULL, 0);
        table[7](system_object, file);
    }

    if (!GetEnvironmentVariableW(L"STAND_IN_STAYS", NULL, 0))
        table[32](system_object, FALSE);
    return unused != NULL;
}

EXPORT LONG FspVersion(UINT32 *version) { *version = 0x20001; return 0; }
EXPORT LONG FspFileSystemPreflight(void) { return 0; }
EXPORT LONG FspFileSystemCreate(PWSTR device, void *parameters, Callback *callbacks, void **system)
{
    table = callbacks;
    *system = system_object;
    return lstrcmpW(device, L"WinFsp.Disk") != 0 || *(UINT16 *)parameters != 504;
}
EXPORT void FspFileSystemSetOperationGuardF(void) {}
EXPORT LONG FspFileSystemSetMountPoint(void) { return 0; }
EXPORT PWSTR FspFileSystemMountPointF(void) { return L"R:"; }
EXPORT LONG FspFileSystemStartDispatcher(void) { dispatcher = CreateThread(NULL, 0, replay, NULL, 0, NULL); return 0; }
EXPORT void FspFileSystemStopDispatcher(void) { WaitForSingleObject(dispatcher, INFINITE); }
EXPORT void FspFileSystemDelete(void) {}
EXPORT LONG FspFileSystemNotifyBegin(void) { return 0; }
EXPORT LONG FspFileSystemNotify(void) { return 0; }
EXPORT LONG FspFileSystemNotifyEnd(void) { return 0; }
