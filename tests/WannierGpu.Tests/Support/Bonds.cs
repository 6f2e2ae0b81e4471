namespace WannierGpu.Tests.Support;

/// <summary>The four bonds in a cell of the diamond structure.</summary>
internal static class Bonds
{
    /// <summary>How far a point is from the nearest middle of a bond.</summary>
    public static double Distance(Vec3 point, UnitCell cell, IReadOnlyList<Atom> atoms) =>
        Middles(cell, atoms).Min(middle => Apart(cell, point, middle));

    public static void AssertOneFunctionOnEach(Spread spread, UnitCell cell, IReadOnlyList<Atom> atoms)
    {
        Assert.All(Middles(cell, atoms), middle => Assert.Single(spread.Centres, centre => Apart(cell, centre, middle) < 1e-3));
        Assert.All(spread.Spreads, one => Assert.Equal(spread.Total / 4, one, 1e-4));
    }

    private static IEnumerable<Vec3> Middles(UnitCell cell, IReadOnlyList<Atom> atoms) => Enumerable.Range(0, 125)
        .Select(n => atoms[1].Position - atoms[0].Position + cell.ToCartesian(new(n / 25 - 2, n / 5 % 5 - 2, n % 5 - 2)))
        .OrderBy(bond => bond.Length).Take(4).Select(bond => atoms[0].Position + 0.5 * bond);

    private static double Apart(UnitCell cell, Vec3 a, Vec3 b) =>
        (a - b - cell.ToCartesian(cell.ToFractional(a - b).Round().ToVec3())).Length;
}
