using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using WannierGpu.Cli;
using WannierGpu.Files;
using WannierGpu.Input.Setup;
using WannierGpu.Input.Win;
using WannierGpu.Jobs;
using WannierGpu.Output;

namespace WannierGpu.Native;

/// <summary>
/// wannier_setup and wannier_run, as Wannier90's user guide specifies them and as Fortran passes arguments: all by address, an absent one
/// as null, and the lengths of the strings last. Neither can return an error, so a failure ends the program with the command's exit code.
/// </summary>
internal static unsafe class FortranExports
{
    /// <summary>num_nnmax, which the caller's arrays have room for.</summary>
    private const int MostNeighbours = 12;

    /// <summary>wannier_run is not told what wannier_setup was.</summary>
    private static readonly ConcurrentDictionary<string, bool> Spinors = new();

    [UnmanagedCallersOnly(EntryPoint = "wannier_setup_")]
    public static void Setup(
        byte* name, Int3* grid, int* points, double* lattice, double* reciprocal, Vec3* kpoints, int* allBands, int* atoms, byte* symbols,
        Vec3* sites, int* gammaOnly, int* spinors, int* nntot, int* nnlist, Int3* nncell, int* bands, int* functions, Vec3* site, int* l,
        int* mr, int* radial, Vec3* zAxis, Vec3* xAxis, double* zona, int* excluded, int* spin, Vec3* spinAxis, nint nameLength,
        nint symbolLength) => OrStop(() =>
    {
        // Elk passes one variable for both counts of bands.
        var (seed, total) = (Text(name, nameLength), *allBands);
        var settings = Crystal(*grid, lattice, new(kpoints, *points), new(sites, *atoms), symbols, symbolLength, *gammaOnly);
        (settings["spinors"], settings["num_bands"]) = ([(Spinors[seed] = *spinors != 0) ? "true" : "false"], []);
        var files = new SeedFiles(seed, new(), new HeldSeed(settings, ReadsWin: true));
        var (win, nnkp) = (files.Win, files.Errors.Watch(() => Checked(files.Win, total)));
        (*nntot, *bands, *functions) = (nnkp.NeighbourCount, total - win.ExcludeBands.Count, win.NumWann);
        for (var k = 0; k < *points; k++)
        {
            foreach (var (b, (to, shift)) in nnkp.NeighboursOf(k).Index())
                (nnlist[b * *points + k], nncell[b * *points + k]) = (to + 1, shift);
        }

        var orbitals = win.SelectProjections.Count > 0 ? [.. win.SelectProjections.Select(n => nnkp.Orbitals[n - 1])] : nnkp.Orbitals;
        for (var n = 0; n < total; n++)
        {
            var orbital = n < orbitals.Count ? orbitals[n] : new TrialOrbital(default(Vec3));
            (site[n], l[n], mr[n], radial[n]) = (orbital.Site, orbital.Angular.L, orbital.Angular.Mr, orbital.Radial);
            (zAxis[n], xAxis[n], zona[n], excluded[n]) =
                (orbital.ZAxis, orbital.XAxis, orbital.Decay, win.ExcludeBands.ElementAtOrDefault(n));
            if (spin is not null && win.Spinors)
                spin[n] = orbital.Spin;
            if (spinAxis is not null && win.Spinors)
                spinAxis[n] = orbital.SpinAxis;
        }

        using var outputs = new OutputSet(files.Folder, files.Name, files.Present) { IsDry = !win.PostprocSetup };
        outputs.StageText(".nnkp", nnkp.Write);
        outputs.Commit();
        return ExitCode.Done;
    });

    [UnmanagedCallersOnly(EntryPoint = "wannier_run_")]
    public static void Run(
        byte* name, Int3* grid, int* points, double* lattice, double* reciprocal, Vec3* kpoints, int* bands, int* functions, int* nntot,
        int* atoms, byte* symbols, Vec3* sites, int* gammaOnly, Complex* m, Complex* a, double* energies, Complex* u, Complex* subspace,
        int* window, Vec3* centres, double* spreads, double* totals, nint nameLength, nint symbolLength) => OrStop(() =>
    {
        var (seed, rows, count) = (Text(name, nameLength), *bands, *functions);
        var settings = Crystal(*grid, lattice, new(kpoints, *points), new(sites, *atoms), symbols, symbolLength, *gammaOnly);
        (settings["num_bands"], settings["num_wann"], settings["postproc_setup"], settings["select_projections"]) =
            ([$"{rows}"], [$"{count}"], [], []);
        if (Spinors.TryGetValue(seed, out var spinors))
            settings["spinors"] = [spinors ? "true" : "false"];
        var held = new HeldSeed(settings, ReadsWin: true);
        var win = new SeedFiles(seed, new(), held).Win;
        var nnkp = new NnkpFile(win);
        if (nnkp.NeighbourCount != *nntot)
            throw new InputException($"wannier_run has nntot = {*nntot}, but wannier_setup gives {nnkp.NeighbourCount} for this crystal.");
        var links = Enumerable.Range(0, *points).Select(nnkp.NeighboursOf).ToArray();
        held.AddOverlaps((rows, *points, *nntot), (_, k, b) => links[k][b], (entry, matrix) =>
            new Span<Complex>(m + entry * matrix.Length, matrix.Length).CopyTo(matrix));
        held.AddEnergies(rows, *points, n => energies[n]);
        if (nnkp.Orbitals.Count > 0 || win.AutoProjections)
            held.AddProjections((rows, *points, count), (k, band, n) => a[((long)k * count + n) * rows + band]);

        using var device = Device.Open();
        var outcome = Job.ForHeld(seed, held, new()).Run(device);
        if (outcome.Result!.Functions is not { Spread: var spread } found)
            return Exports.Fail(ExitCode.Of(outcome), outcome.Result.Explanation!);
        for (long k = 0; k < *points; k++)
        {
            var at = win.KPoints.GridIndex((int)k);
            found.Gauge[at].CopyTo(new(u + k * count * count, count * count));
            Pack(found.Subspace, at, rows, subspace is null ? [] : new(subspace + k * rows * count, rows * count),
                window is null ? [] : new(window + k * rows, rows));
        }

        Give([.. spread.Centres], centres);
        Give([.. spread.Spreads], spreads);
        Give([spread.Total, spread.Invariant, spread.Diagonal + spread.OffDiagonal], totals);
        return ExitCode.Done;
    });

    private static NnkpFile Checked(WinFile win, int bands)
    {
        var nnkp = new NnkpFile(win);
        return nnkp.NeighbourCount > MostNeighbours
            ? throw win.Error("mp_grid", $"there are {nnkp.NeighbourCount} neighbours, and wannier_setup can return only {MostNeighbours}.")
            : win.ExcludeBands.Any(band => band > bands) || win.NumWann > bands - win.ExcludeBands.Count
            ? throw win.Error("num_wann", $"num_wann and exclude_bands do not fit the {bands} bands of the calculation.")
            : nnkp;
    }

    /// <summary>The rows inside the outer window come first. For isolated bands it is the identity.</summary>
    private static void Pack(Subspace? subspace, int k, int bands, Span<Complex> matrix, Span<int> window)
    {
        matrix.Clear();
        for (int band = 0, row = 0; band < bands; band++)
        {
            var inside = subspace?.InWindow[k * bands + band] ?? true;
            if (!window.IsEmpty)
                window[band] = inside ? 1 : 0;
            for (var n = 0; n < matrix.Length / bands && inside; n++)
                matrix[n * bands + row] = subspace?.States[k, band, n] ?? (n == band ? 1 : 0);
            row += inside ? 1 : 0;
        }
    }

    private static void Give<T>(T[] values, T* target)
        where T : unmanaged
    {
        if (target is not null)
            values.CopyTo(new Span<T>(target, values.Length));
    }

    /// <summary>Element (i, j) of the lattice is component j of vector i.</summary>
    private static Dictionary<string, string[]> Crystal(
        Int3 grid, double* lattice, Span<Vec3> points, Span<Vec3> sites, byte* symbols, nint length, int gammaOnly)
    {
        Vec3 Row(int i) => new(lattice[i], lattice[3 + i], lattice[6 + i]);
        var atoms = sites.ToArray().Select((site, n) => new Atom(Text(symbols + n * (int)length, length), site));
        var settings = HeldStates.Crystal(new(Row(0), Row(1), Row(2)), grid, points.ToArray(), atoms);
        settings["gamma_only"] = [gammaOnly != 0 ? "true" : "false"];
        return settings;
    }

    /// <summary>Older compilers pass a length in 32 bits.</summary>
    private static string Text(byte* text, nint length) => Encoding.UTF8.GetString(text, (int)length).Split('\0')[0].Trim();

    private static void OrStop(Func<int> work)
    {
        if (Exports.Guard(work) is var status and not ExitCode.Done)
        {
            Console.Error.WriteLine($"WannierGpu: {Exports.LastError}");
            Environment.Exit(status);
        }
    }
}
