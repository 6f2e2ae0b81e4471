using System.Numerics;
using WannierGpu.Tests.Output;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Localisation;

public class PlacementTests
{
    private static readonly TightBindingModel Model = LatticeModels.Insulator(2, LatticeModels.Skewed);

    [Fact]
    public void Without_atoms_the_functions_are_in_the_home_cell()
    {
        var centres = Model.Bare(2, new(5, 4, 6)).Run().Spread().Centres.Select(Model.Cell.ToFractional);
        Assert.All(centres.SelectMany(centre => new[] { centre.X, centre.Y, centre.Z }), x => Assert.InRange(x, 0, 1));
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(1, -1, 2)]
    [InlineData(-17, 9, 40)]
    public void Each_function_is_in_the_translate_nearest_the_atoms(int x, int y, int z)
    {
        var atom = new Atom("X", Model.Cell.ToCartesian(new(x, y, z)));
        var functions = (Model.Bare(2, new(5, 4, 6)) with { Atoms = [atom] }).Run().Functions;
        foreach (var (n, centre) in functions.Spread.Centres.Index())
        {
            Assert.Contains(Model.Positions.Take(2), orbital => (centre - atom.Position - orbital).Length < 0.6);

            // The gauge must have moved with the centre: ⟨exp(−ib·r)⟩ is the mean of the diagonal overlaps.
            foreach (var (field, b) in functions.Overlaps.Fields.Zip(functions.Overlaps.Neighbours.Vectors))
            {
                var mean = Enumerable.Range(0, field.Count).Aggregate(Complex.Zero, (sum, k) => sum + field[k, n, n]);
                Assert.Equal(0, (mean * Complex.FromPolarCoordinates(1, b.Dot(centre))).Phase, 0.05);
            }
        }
    }

    [Fact]
    public void A_sheet_has_the_same_spread_at_the_edge_of_its_cell_and_in_the_middle()
    {
        var sheet = TightBindingModel.Haldane(m: 2);
        Spread At(double height)
        {
            Vec3[] positions = [.. sheet.Positions.Select(position => position + height * sheet.Cell[2])];
            var moved = new TightBindingModel(sheet.Cell, positions, sheet.Vectors, sheet.Matrices);
            var spread = (moved.Bare(1, new(9, 9, 1)) with { Atoms = [new("B", positions[1])] }).Run().Spread();
            Assert.Equal(positions[1].Z, spread.Centres[0].Z, 1e-8);
            return spread;
        }

        Assert.Equal(At(0).Total, At(0.5).Total, 1e-9);
    }

    [Fact]
    public void Silicon_from_the_homotopy_has_real_hoppings_and_a_function_on_each_bond()
    {
        using var seed = new SeedFolder(Data.Silicon, "write_hr = true").WithoutProjections();
        Bonds.AssertOneFunctionOnEach(seed.Run().Spread(), seed.Win.Cell, seed.Win.Atoms);
        var elements = PrintedNumbers.Rows(seed["_hr.dat"], skip: 3).Where(row => row.Length == 7 && row[5] % 1 != 0).ToArray();
        Assert.Contains(elements, row => Math.Abs(row[5]) > 1);
        Assert.All(elements, row => Assert.Equal(0, row[6], 2e-5));
    }
}
