using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace WannierGpu.Files;

/// <summary>Linux's O_TMPFILE: a file with no name until it is given one, which the kernel removes however the process ends.</summary>
internal static unsafe partial class NamelessFile
{
    private const string Descriptors = "/proc/self/fd/";
    private const int WriteOnly = 0x1;
    private const int CloseOnExec = 0x80000;
    private const int CurrentFolder = -100;
    private const int FollowLink = 0x400;

    /// <summary>0666, which the umask narrows as for any new file.</summary>
    private const int ReadAndWriteForAll = 0x1B6;

    /// <summary>O_TMPFILE, whose value depends on the processor; zero where it is not known.</summary>
    private static int Flag => RuntimeInformation.ProcessArchitecture switch
    {
        Architecture.X64 => 0x410000,
        Architecture.Arm64 => 0x404000,
        _ => 0,
    };

    /// <summary>
    /// A new file in <paramref name="folder"/>, or null where the system or the file system (NFS, for one) cannot make one.
    /// </summary>
    public static SafeFileHandle? TryCreate(string folder)
    {
        if (!OperatingSystem.IsLinux() || Flag == 0 || !Directory.Exists(Descriptors))
            return null;

        fixed (byte* path = Terminated(folder))
        {
            var descriptor = Open(path, Flag | WriteOnly | CloseOnExec, ReadAndWriteForAll);
            return descriptor < 0 ? null : new SafeFileHandle(descriptor, ownsHandle: true);
        }
    }

    /// <summary>Gives the file a name, which must be free.</summary>
    public static void Name(SafeFileHandle file, string path)
    {
        fixed (byte* source = Terminated(Descriptors + (int)file.DangerousGetHandle()), target = Terminated(path))
        {
            if (LinkAt(CurrentFolder, source, CurrentFolder, target, FollowLink) != 0)
                throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        }
    }

    private static byte[] Terminated(string text) => Encoding.UTF8.GetBytes(text + "\0");

    [LibraryImport("libc", EntryPoint = "open")]
    private static partial int Open(byte* path, int flags, int mode);

    [LibraryImport("libc", EntryPoint = "linkat", SetLastError = true)]
    private static partial int LinkAt(int sourceFolder, byte* source, int targetFolder, byte* target, int flags);
}
