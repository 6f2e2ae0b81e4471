namespace WannierGpu.Files;

/// <summary>An output on its way to <see cref="Target"/>: without a name where the system allows, otherwise under a hidden one.</summary>
internal sealed class StagedFile : IDisposable
{
    private const string Extension = ".staged";

    private readonly FileStream _stream;
    private readonly string _hidden;
    private bool _named;

    public StagedFile(string folder, string seed, string target, bool preferNameless)
    {
        Target = target;
        _hidden = Path.Combine(folder, $".{seed}.{Path.GetRandomFileName()}{Extension}");
        var nameless = preferNameless ? NamelessFile.TryCreate(folder) : null;
        _named = nameless is null;

        // A named file stays locked while it is open, which tells it from one that a killed run left.
        _stream = nameless is null
            ? new FileStream(_hidden, FileMode.CreateNew, FileAccess.Write, FileShare.None)
            : new FileStream(nameless, FileAccess.Write);
    }

    public string Target { get; }

    /// <summary>Removes the hidden files that killed runs of this seed left behind.</summary>
    public static void RemoveAbandoned(string folder, string seed)
    {
        foreach (var path in Directory.GetFiles(folder, $".{seed}.????????.???{Extension}"))
        {
            try
            {
                new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // A run that is still alive holds it, or it is another user's.
            }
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
}
