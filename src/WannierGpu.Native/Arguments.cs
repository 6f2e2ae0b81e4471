using System.CommandLine;
using WannierGpu.Cli;
using WannierGpu.Cli.Commands;

namespace WannierGpu.Native;

/// <summary>A task's "options": those of the command line, one argument on each line, read by the command's own parser.</summary>
internal sealed class Arguments
{
    private readonly ParseResult _parsed;
    private readonly RunOptions _run;
    private readonly ModelOptions? _model;
    private readonly GridOptions? _grid;

    public Arguments(Data data, Purpose purpose, bool ofModel = false)
    {
        var command = new Command("task");
        (_run, _model) = (new RunOptions(command, purpose), ofModel ? new ModelOptions(command) : null);
        _grid = ofModel && purpose == Purpose.Functions ? new GridOptions(command) : null;
        string[] name = !ofModel ? [] : [data.Has("model") ? data.Text("model") : "model"];
        _parsed = command.Parse([.. name, .. data.Lines("options")], Program.Parsing);
        if (_parsed.Errors is [var error, ..])
            throw new InputException(error.Message);
    }

    /// <summary>Files are written only if --out or --write is given.</summary>
    public JobOptions Job =>
        _run.Job(_parsed) is var job && job is { Folder: null, Outputs: Outputs.None } ? job with { WritesFiles = false } : job;

    public ModelRequest Request => _grid?.Request(_parsed, _model!) ?? _model!.Request(_parsed, []);

    /// <summary>Under a launcher, each rank has work of its own, and its share of the node.</summary>
    public Device Open() => Rank.Current.OnItsOwn().Open(_run.DeviceName(_parsed), _run.Threads(_parsed));
}
