// Writes the PTX and OpenCL C of every kernel to a zip archive, for the native build.
using var archive = File.Create(args[0]);
WannierGpu.Kernels.KernelSources.Write(archive);
