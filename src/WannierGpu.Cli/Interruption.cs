using System.Runtime.InteropServices;

namespace WannierGpu.Cli;

/// <summary>
/// Turns SIGINT and SIGTERM into cancellation, so that a run can save its work. A second SIGINT ends the process at once.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration _interrupt, _terminate;

    public Interruption()
    {
        _interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, context => Cancel(context, 2));
        _terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, context => Cancel(context, 15));
    }

    public CancellationToken Token => _source.Token;

    /// <summary>A rank may be stopped by another's signal, which then counts as SIGTERM.</summary>
    public int ExitCode { get; private set; } = 143;

    public void Dispose()
    {
        _interrupt.Dispose();
        _terminate.Dispose();
        _source.Dispose();
    }

    private void Cancel(PosixSignalContext context, int number)
    {
        // A scheduler and a launcher may each send SIGTERM, and the second must not cut the checkpoint short.
        context.Cancel = context.Signal == PosixSignal.SIGTERM || !_source.IsCancellationRequested;
        ExitCode = 128 + number;
        _source.Cancel();
    }
}
