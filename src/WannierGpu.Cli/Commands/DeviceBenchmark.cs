using System.Diagnostics;

namespace WannierGpu.Cli.Commands;

/// <summary>wanniergpu devices --benchmark: whole calculations on built-in models, on each device, as a Markdown table.</summary>
internal static class DeviceBenchmark
{
    /// <summary>Each takes a device and the side of its grid, and gives a number that all devices must agree on.</summary>
    private static readonly (string Name, int Side, Func<Device, int, double> Run)[] Works =
    [
        ("4 functions", 16, (device, side) => Spread(device, side, 4)),
        ("4 functions", 48, (device, side) => Spread(device, side, 4)),
        ("8 functions", 24, (device, side) => Spread(device, side, 8)),
        ("Density of states, 10 bands", 64, (device, side) =>
            Sum(device, new DensityOfStates(new(side, side, side), new(-13, 0.02, 1300)))),
        ("Optical conductivity, 10 bands", 32, (device, side) =>
            Sum(device, new OpticalConductivity(new(side, side, side), new(0, 0.02, 500), 0.5))),
    ];

    /// <summary>Whether every device ran, and agreed with the CPU.</summary>
    public static bool Run(IEnumerable<DeviceInfo> devices)
    {
        Console.WriteLine(
            "\n| Device | Work | Grid | First use (s) | Time (s) | Over the CPU |\n| --- | --- | ---: | ---: | ---: | ---: |");
        var (onCpu, sound) = (new List<(double Seconds, double Value)>(), true);
        foreach (var name in devices.Select(device => device.Name).Where(name => name != "ilgpu-cpu"))
        {
            try
            {
                using var device = Device.Open(name);
                foreach (var (n, (work, side, run)) in Works.Index())
                {
                    // A small grid first, for the time that compiling takes.
                    var (first, (seconds, value)) = (Timed(() => run(device, 8)).Seconds, Timed(() => run(device, side)));
                    if (name == "cpu")
                        onCpu.Add((seconds, value));
                    var agrees = Math.Abs(value / onCpu[n].Value - 1) < 1e-6;
                    sound &= agrees;
                    var verdict = agrees ? $"{onCpu[n].Seconds / seconds:0.00}×" : "WRONG RESULT";
                    Console.WriteLine($"| {name} | {work} | {side}³ | {first:0.00} | {seconds:0.00} | {verdict} |");
                }
            }
            catch (InputException fault) when (name != "cpu")
            {
                Console.WriteLine($"| {name} | FAILED: {fault.Message} | | | | |");
                sound = false;
            }
        }

        return sound;
    }

    private static (double Seconds, double Value) Timed(Func<double> work)
    {
        var (start, value) = (Stopwatch.GetTimestamp(), work());
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, value);
    }

    private static double Spread(Device device, int side, int bands) =>
        Wannieriser.RunModel(new(TightBindingModel.Silicon(), ..bands, new(side, side, side)), device).Functions?.Spread.Invariant
            ?? double.NaN;

    private static double Sum(Device device, MeshProperty property)
    {
        var spectrum = new Interpolator(TightBindingModel.Silicon()).Compute(property, device);
        return spectrum[spectrum.Names[0]].Sum();
    }
}
