using System.Globalization;
using WannierGpu.Input.Win;
using WannierGpu.Tests.Support;

namespace WannierGpu.Tests.Input.Win;

public class KPointListTests
{
    [Theory]
    [InlineData(3, 7, 1, 0, 1, 4)]
    [InlineData(6, 6, 2, 1, 2, 4)]
    [InlineData(6, 6, 2, 1, 2, 8)]
    [InlineData(9, 5, 5, 1, 3, 5)]
    [InlineData(1, 1, 200, 1, 4, 6)]
    [InlineData(48, 48, 1, 0, 1, 4)]
    public void A_grid_is_found_exactly_from_rounded_images_in_any_order(int x, int y, int z, int shift, int parts, int decimals)
    {
        var origin = new Vec3((double)shift / (parts * x), (double)shift / (parts * y), (double)shift / (parts * z));
        var grid = new KGrid(new Int3(x, y, z), origin);
        foreach (var seed in new[] { 1, 2, 3 })
        {
            int[] order = [.. Enumerable.Range(0, grid.Count)];
            new Random(seed).Shuffle(order);
            var list = Read(grid.Size, order.Select(k => grid[k] - grid[k].Round().ToVec3()), decimals);

            Assert.Equal(grid.Origin, list.Grid.Origin);
            Assert.Equal(order, Enumerable.Range(0, grid.Count).Select(list.GridIndex));
            Assert.Equal(Enumerable.Range(0, grid.Count), order.Select(list.ListedIndex));
        }
    }

    [Fact]
    public void A_small_deliberate_shift_is_kept()
    {
        Vec3[] points = [new(0.5001, 0.0371, 0), new(0.0001, 0.0371, 0)];
        Assert.Equal(points[1], Read(new Int3(2, 1, 1), points, 8).Grid.Origin);
    }

    [Theory]
    [InlineData(new[] { 0, 0.25, 0.5 }, "line 2:", "symmetry")]
    [InlineData(new[] { 0, 0.25, 0.5, 1.25 }, "line 6:", "repeats k-point 2")]
    [InlineData(new[] { 0, 0.25, 0.51, 0.75 }, "line 5:", "not on the grid")]
    public void Points_that_are_not_the_full_grid_are_refused(double[] x, string place, string cause) =>
        Refusal.Of(() => Read(new Int3(4, 1, 1), x.Select(k => new Vec3(k, 0, 0)), 6), place, cause);

    private static KPointList Read(Int3 size, IEnumerable<Vec3> points, int decimals)
    {
        using var scratch = new Scratch();
        var lines = points.Select(k =>
            string.Join(' ', new[] { k.X, k.Y, k.Z }.Select(x => x.ToString($"F{decimals}", CultureInfo.InvariantCulture))));
        var text = $"mp_grid {size.X} {size.Y} {size.Z}\nbegin kpoints\n{string.Join('\n', lines)}\nend kpoints";
        return WinFile.Read(scratch.Write("s.win", text)).KPoints;
    }
}
