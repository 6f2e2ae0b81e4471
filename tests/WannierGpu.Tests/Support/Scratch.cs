using System.IO.Compression;

namespace WannierGpu.Tests.Support;

/// <summary>A temporary folder that goes when the test ends.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("wanniergpu-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    /// <summary>Copies the files of a folder here, writable and with the gzipped ones unpacked, as Wannier90 needs them.</summary>
    public Scratch Unpack(string folder)
    {
        foreach (var path in Directory.GetFiles(folder))
        {
            var packed = path.EndsWith(".gz", StringComparison.Ordinal);
            using var file = File.OpenRead(path);
            using Stream source = packed ? new GZipStream(file, CompressionMode.Decompress) : file;
            using var target = File.Create(this[packed ? Path.GetFileNameWithoutExtension(path) : Path.GetFileName(path)]);
            source.CopyTo(target);
        }

        return this;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
