using System.CommandLine;

namespace WannierGpu.Cli.Commands;

/// <summary>wanniergpu devices [--check] [--benchmark]</summary>
internal static class DevicesCommand
{
    public static Command Build()
    {
        var check = new Option<bool>("--check") { Description = "Run every kernel on each device, and compare with the CPU." };
        var benchmark = new Option<bool>("--benchmark") { Description = "Time some calculations on each device, against the CPU." };
        var command = new Command("devices", "List the devices that --device can name.") { check, benchmark };
        command.SetAction(parsed =>
        {
            var exit = ExitCode.Done;
            foreach (var (name, description, memory, isGpu) in Device.List())
            {
                Console.WriteLine($"{name,-10} {(isGpu ? "GPU" : "CPU")} {memory / 1e9,6:0.0} GB  {description}");
                if (parsed.GetValue(check) && !Check(name))
                    exit = ExitCode.InternalFault;
            }

            foreach (var fault in Device.DriverFaults())
                Console.WriteLine($"unusable   {fault}");
            return !parsed.GetValue(benchmark) || DeviceBenchmark.Run(Device.List()) ? exit : ExitCode.InternalFault;
        });
        return command;
    }

    private static bool Check(string name)
    {
        try
        {
            using var device = Device.Open(name);
            var failures = device.Check();
            Console.WriteLine(
                failures.Count == 0 ? $"{"",-10} every kernel agrees with the CPU" : $"{"",-10} FAILED: {string.Join(", ", failures)}");
            return failures.Count == 0;
        }
        catch (InputException fault)
        {
            Console.WriteLine($"{"",-10} FAILED: {fault.Message}");
            return false;
        }
    }
}
