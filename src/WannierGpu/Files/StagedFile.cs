using System.Globalization;

namespace WannierGpu.Files;

/// <summary>An output on its way to <see cref="Target"/>: without a name where the system allows, otherwise under a hidden one.</summary>
internal sealed class StagedFile : IDisposable
{
    private const string Extension = ".staged";

    /// <summary>No run takes this long to write its results, so a hidden file of this age is abandoned, whoever made it.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromDays(1);

    /// <summary>Processes with one mark can see each other. Containers may share a host's name, but not their process numbers.</summary>
    private static readonly string Machine = Mark(Environment.MachineName + new FileInfo("/proc/self/ns/pid").LinkTarget);

    private readonly FileStream _stream;
    private readonly string _hidden;
    private bool _named;

    public StagedFile(string folder, string seed, string target, bool preferNameless)
    {
        Target = target;
        _hidden = Path.Combine(folder, $".{seed}.{Machine}-{Environment.ProcessId}.{Path.GetRandomFileName()}{Extension}");
        var nameless = preferNameless ? NamelessFile.TryCreate(folder) : null;
        _named = nameless is null;
        _stream = nameless is null
            ? new FileStream(_hidden, FileMode.CreateNew, FileAccess.Write, FileShare.None)
            : new FileStream(nameless, FileAccess.Write);
    }

    public string Target { get; }

    /// <summary>
    /// Removes the hidden files that killed runs of this seed left behind. A file's name tells whose it is, since locks may be missing on
    /// a cluster's file system, or hold only within a node.
    /// </summary>
    public static void RemoveAbandoned(string folder, string seed)
    {
        foreach (var path in Directory.GetFiles(folder, $".{seed}*.????????.???{Extension}"))
        {
            var owner = Path.GetFileName(path).Split('.')[^4].Split('-');
            var isDead = owner is [var machine, var process] && machine == Machine && Directory.Exists("/proc/self")
                && !Directory.Exists($"/proc/{process}");
            if (isDead || DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > Abandoned)
                FileFault.Tolerate(() => File.Delete(path));
        }
    }

    /// <summary>
    /// Fills the file. Network file systems, which have no nameless files, report a full quota only when the data is forced out, so it
    /// is forced there. A local one reports it at once, and keeps the data when the process dies, so a short run need not wait for the
    /// disk.
    /// </summary>
    public void Write(Action<Stream> write)
    {
        write(_stream);
        _stream.Flush(flushToDisk: _named);
    }

    /// <summary>Does all that can fail for lack of room, and leaves only the renaming to <see cref="Publish"/>.</summary>
    public void Seal()
    {
        if (!_named)
            NamelessFile.Name(_stream.SafeFileHandle, _hidden);
        _named = true;
        _stream.Dispose();
    }

    public void Publish()
    {
        File.Move(_hidden, Target, overwrite: true);
        _named = false;
    }

    /// <summary>Removes the file, unless it has been published.</summary>
    public void Dispose()
    {
        try
        {
            try
            {
                _stream.Dispose();
            }
            finally
            {
                if (_named)
                    File.Delete(_hidden);
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The fault that led here is the one to report. The next run removes what is left.
        }
    }

    /// <summary>FNV-1a, as a string's own hash differs from process to process.</summary>
    private static string Mark(string text)
    {
        var hash = 2166136261;
        foreach (var letter in text)
            hash = (hash ^ letter) * 16777619;
        return hash.ToString("x8", CultureInfo.InvariantCulture);
    }
}
