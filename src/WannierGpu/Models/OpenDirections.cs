namespace WannierGpu.Models;

/// <summary>
/// A lattice vector along which a slab, ribbon or chain has no hoppings only completes the cell, and must not change the results. But it
/// sets a step of the finite differences, which is small and independent of the others only if the vector is long and perpendicular.
/// </summary>
internal static class OpenDirections
{
    /// <summary>The length over the thickness. The step then errs by 10⁻⁴ of the spread; a longer vector would cost digits.</summary>
    private const double Room = 200;

    /// <summary>In Å. The error depends on the width of one function, which is rarely more, and not on that of the whole slab.</summary>
    private const double WidestFunction = 10;

    /// <summary>In Å. No bond spans this, so orbitals on both sides are one slab that Wannier90 has cut at the cell's face.</summary>
    private const double Vacuum = 6;

    /// <summary>A tilt below this, in radians, is the rounding of a typed cell.</summary>
    private const double Upright = 1e-5;

    /// <summary>
    /// The same Hamiltonian in a cell with such vectors, at least <paramref name="shortest"/> Å long, or the model itself if it has them.
    /// </summary>
    public static TightBindingModel Embed(TightBindingModel model, Int3 grid, double shortest)
    {
        var (periodic, replaced) = (model.PeriodicAxes, new List<int>());
        Vec3[] vectors = [model.Cell[0], model.Cell[1], model.Cell[2]], frame = new Vec3[3];
        bool IsOpen(int axis) => grid[axis] == 1 && Array.IndexOf(periodic, axis) < 0;

        // Gram–Schmidt, with the open axes last.
        for (var turn = 0; turn < 6; turn++)
        {
            var axis = turn % 3;
            if (IsOpen(axis) != turn >= 3)
                continue;

            var normal = vectors[axis];
            foreach (var unit in frame)
                normal -= unit.Dot(normal) * unit;
            frame[axis] = 1 / normal.Length * normal;
            if (IsOpen(axis) && Length(model, vectors[axis], frame[axis], shortest) is { } length)
            {
                vectors[axis] = length * frame[axis];
                replaced.Add(axis);
            }
        }

        if (replaced.Count == 0)
            return model;
        return new TightBindingModel(new UnitCell(vectors[0], vectors[1], vectors[2]), model.Positions, model.Vectors, model.Matrices)
        {
            Atoms = model.Atoms,
            Spinors = model.Spinors,
            ReplacedAxes = [.. replaced],
        };
    }

    /// <summary>The length that is needed along the normal, or null if the vector is to stay.</summary>
    private static double? Length(TightBindingModel model, Vec3 vector, Vec3 normal, double shortest)
    {
        var heights = new double[model.Orbitals];
        for (var n = 0; n < heights.Length; n++)
            heights[n] = model.Positions[n].Dot(normal);
        Array.Sort(heights);

        var (period, thickness) = (vector.Dot(normal), heights[^1] - heights[0]);
        for (var n = 1; n < heights.Length; n++)
        {
            if (thickness < period && heights[n] - heights[n - 1] > Math.Max(Vacuum, period - thickness))
                return null;
        }

        // Centres are found within half a period of the origin.
        var needed = Math.Max(Room * Math.Min(thickness, WidestFunction), Math.Max(2 * thickness, shortest));
        var fits = needed <= period * (1 + Upright) && (vector - period * normal).Length <= Upright * period;
        return fits ? null : Math.Max(Math.Max(needed, period), 4 * Math.Max(heights[^1], -heights[0]));
    }
}
