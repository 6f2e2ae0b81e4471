/* A stand-in for NVIDIA's driver, with one device that runs no kernels. STAND_IN names the way in which it fails. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OUT_OF_MEMORY = 2, UNAVAILABLE = 46, INVALID_PTX = 218, ILLEGAL_ADDRESS = 700, MISMATCH = 803 };

static int spoilt;

static int fails(const char *way) { return getenv("STAND_IN") && !strcmp(getenv("STAND_IN"), way); }

int cuInit(unsigned flags) { return fails("init") ? MISMATCH : 0; }
int cuDriverGetVersion(int *version) { *version = 12020; return 0; }
int cuDeviceGetCount(int *count) { *count = 1; return cuInit(0); }
int cuDeviceGet(int *device, int index) { *device = index; return 0; }
int cuDeviceGetName(char *name, int length, int device) { snprintf(name, length, "Stand-in"); return 0; }
int cuDeviceTotalMem_v2(size_t *bytes, int device) { *bytes = 8UL << 30; return 0; }
int cuMemGetInfo_v2(size_t *free, size_t *total) { *total = 8UL << 30; *free = fails("full") ? 1 << 20 : *total; return 0; }

int cuDeviceGetAttribute(int *value, int attribute, int device)
{
    *value = attribute == 75 ? 8 : attribute == 76 || attribute == 35 ? 0 : attribute == 10 ? 32 : attribute == 5 ? 1 << 30 : 1024;
    return 0;
}

int cuGetErrorName(int error, const char **name) { *name = error == MISMATCH ? "CUDA_ERROR_SYSTEM_DRIVER_MISMATCH" : "CUDA_ERROR"; return 0; }
int cuGetErrorString(int error, const char **text) { *text = error == UNAVAILABLE ? "the device is busy" : "as the test asked"; return 0; }

int cuCtxCreate_v2(void **context, unsigned flags, int device)
{
    fputs("stand-in: new context\n", stderr);
    spoilt = 0;
    *context = &spoilt;
    return fails("busy") ? UNAVAILABLE : 0;
}

int cuMemAlloc_v2(void **address, size_t bytes)
{
    return spoilt ? spoilt : (fails("memory") && bytes > 8) || !(*address = calloc(bytes, 1)) ? OUT_OF_MEMORY : 0;
}

int cuMemFree_v2(void *address) { free(address); return spoilt; }
int cuMemcpyAsync(void *to, void *from, size_t bytes, void *stream) { memmove(to, from, bytes); return spoilt; }

int cuModuleLoadDataEx(void **module, const char *image, unsigned count, int *options, void **values)
{
    for (unsigned n = 0; fails("compile") && n < count; n++)
        if (options[n] == 5)
            strcpy(values[n], "ptxas fatal: Unsupported .version");
    *module = &spoilt;
    return fails("compile") ? INVALID_PTX : spoilt;
}

int cuModuleGetFunction(void **function, void *module, const char *name) { *function = module; return spoilt; }
int cuOccupancyMaxPotentialBlockSize(int *grid, int *block) { *grid = *block = 128; return spoilt; }
int cuLaunchKernel(void) { return spoilt = fails("fatal") ? ILLEGAL_ADDRESS : 0; }
int cuCtxGetCacheConfig(int *configuration) { return *configuration = 0; }
int cuCtxGetSharedMemConfig(int *configuration) { return *configuration = 0; }
int cuCtxSetCurrent(void) { return 0; }
int cuCtxDestroy_v2(void) { return 0; }
int cuCtxSynchronize(void) { return spoilt; }
int cuStreamSynchronize(void) { return spoilt; }
int cuModuleUnload(void) { return spoilt; }
