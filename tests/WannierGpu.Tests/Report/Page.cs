using System.Xml.Linq;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Report;

/// <summary>A report from a real run, and ways to look into it.</summary>
internal sealed record Page(string Path, WannierResult Result)
{
    public XDocument Tree { get; } = XDocument.Load(Path);

    public string[] Sections => [.. Tree.Descendants("section").Select(section => (string)section.Attribute("id"))];

    public XElement this[string id] => Tree.Descendants().Single(element => (string)element.Attribute("id") == id);

    public static Page OfSeed(Scratch folder, string seed) => Of(Job.ForSeed(folder[seed], Options(folder)));

    public static Page OfModel(Scratch folder, ModelRequest request) => Of(Job.ForModel(request, Options(folder)));

    public static XElement[] Shapes(XElement parent, string name) => [.. parent.Descendants().Where(shape => shape.Name.LocalName == name)];

    /// <summary>The document as Chromium has it after loading.</summary>
    public string InBrowser(Scratch folder)
    {
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={folder["profile"]}", "--dump-dom",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        return Peer.Run("chromium", folder.Folder, [.. flags, new Uri(Path).AbsoluteUri]).Output;
    }

    private static JobOptions Options(Scratch folder) => new() { Outputs = Outputs.Report, Folder = folder.Folder };

    private static Page Of(Job job)
    {
        using var device = Device.Open("cpu", 1);
        var done = job.Run(device);
        return new Page(done.Files.Single(file => file.EndsWith(".report.html", StringComparison.Ordinal)), done.Result);
    }
}
