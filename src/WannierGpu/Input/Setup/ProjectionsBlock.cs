using WannierGpu.Input.Win;

namespace WannierGpu.Input.Setup;

/// <summary>How much of the projections a .win chooses.</summary>
internal enum ProjectionKind
{
    /// <summary>No block, or an empty one. An .amn may still come from auto_projections or another program.</summary>
    Absent,

    /// <summary>Every function is given.</summary>
    Given,

    /// <summary>Some are given, and random ones make up the number.</summary>
    PartlyRandom,

    /// <summary>Every function is random.</summary>
    Random,
}

/// <summary>The projections block of a .win.</summary>
internal static class ProjectionsBlock
{
    /// <summary>Fixed, so that the same .win always gives the same .nnkp.</summary>
    private const int Seed = 90;

    /// <summary>The lines are parsed only where "random" stands among others.</summary>
    public static ProjectionKind Kind(WinFile win)
    {
        var (random, given) = (false, false);
        foreach (var line in win.Projections?.Lines ?? [])
        {
            random |= IsRandom(line);
            given |= !IsRandom(line) && UnitOf(line) is null;
        }

        if (!given)
            return random ? ProjectionKind.Random : ProjectionKind.Absent;
        return random && Given(win).Count < win.NumWann ? ProjectionKind.PartlyRandom : ProjectionKind.Given;
    }

    /// <summary>All the functions, before select_projections picks among them: none, or at least num_wann.</summary>
    /// <exception cref="InputException">A line cannot be read, or the functions do not fit the other keywords.</exception>
    public static List<TrialOrbital> Read(WinFile win)
    {
        var kind = Kind(win);
        if (kind == ProjectionKind.Absent)
            return [];
        if (win.AutoProjections)
            throw win.Error("auto_projections", "auto_projections is set, but there is a projections block too. Keep one.");

        var orbitals = Given(win);
        if (kind == ProjectionKind.Given && orbitals.Count < win.NumWann)
        {
            throw win.Error("projections", $"the block gives {orbitals.Count} projections, but num_wann is {win.NumWann}. " +
                "Add more, or remove the block: projections are not needed.");
        }

        var random = new Random(Seed);
        while (orbitals.Count < win.NumWann)
        {
            var site = new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble());
            orbitals.Add(new TrialOrbital(site) { Spin = orbitals.Count % 2 == 0 ? TrialOrbital.Up : TrialOrbital.Down });
        }

        var highest = win.SelectProjections.DefaultIfEmpty().Max();
        return highest <= orbitals.Count
            ? orbitals
            : throw win.Error("select_projections", $"select_projections has number {highest}, but the block gives {orbitals.Count}.");
    }

    private static List<TrialOrbital> Given(WinFile win)
    {
        var (orbitals, unit) = (new List<TrialOrbital>(), 1.0);
        foreach (var line in win.Projections!.Lines)
        {
            if (UnitOf(line) is { } named)
                unit = orbitals.Count == 0 ? named : throw line.Error("the unit must come before the projections.");
            else if (!IsRandom(line))
                orbitals.AddRange(new ProjectionLine(win, line, unit).Orbitals().Take(Limits.Bands + 1));
            if (orbitals.Count > Limits.Bands)
                throw line.Error($"there are more projections than the limit of {Limits.Bands}.");
        }

        return orbitals;
    }

    private static bool IsRandom(WinLine line) => line.Text.Equals("random", StringComparison.OrdinalIgnoreCase);

    private static double? UnitOf(WinLine line) => line.Text.ToLowerInvariant() switch
    {
        "bohr" or "bohrs" => UnitCell.Bohr,
        "ang" or "angs" or "angstrom" or "angstroms" or "å" => 1,
        _ => null,
    };
}
