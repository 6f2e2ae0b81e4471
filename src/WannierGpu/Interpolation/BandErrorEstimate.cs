namespace WannierGpu.Interpolation;

/// <summary>
/// The error of the interpolated bands, with no further DFT. On the grid it is known, and is zero within a frozen window. Off the grid,
/// it is judged by how far the bands move under three changes, each of which the data leave as good a guess as the Hamiltonian itself.
/// </summary>
/// <remarks>
/// The three weights were fitted to 237 results on 13 crystals, with errors from 2 to 230 meV, and then raised by about a tenth.
/// </remarks>
internal static class BandErrorEstimate
{
    /// <summary>Each hopping is shared among its images, which changes nothing on the grid.</summary>
    private const double Shared = 1.15;

    /// <summary>Each loses the share (d/d_max)⁴. This looks inside the edge of the supercell, which the penalty empties.</summary>
    private const double Damped = 1.7;

    /// <summary>
    /// The energies just above the judged ones are put right on the grid. Where a subspace leaves the true bands as soon as they are
    /// not frozen, its bands are smooth and yet wrong between the points, and only this shows it.
    /// </summary>
    private const double Corrected = 0.7;

    /// <summary>In eV: how far above the judged energies that correction has faded to a half, and how gradually.</summary>
    private const double CorrectedAbove = 3, Fading = 1;

    /// <summary>The error of the functions whose frames, bands × functions, are <paramref name="v"/>.</summary>
    public static BandError Of(
        ResidentOverlaps grid, Batch v, IReadOnlyList<double> energies, IReadOnlyList<Vec3> centres, BandWindow window,
        WannierOptions options)
    {
        using var hamiltonian = new ResidentHamiltonian(grid, energies, v.Columns);
        hamiltonian.Compute(v);
        var (estimate, corrections) = v.Rows > v.Columns ? OnGrid(grid, hamiltonian, energies, v.Columns, window) : (0, null);
        var (hoppings, images) = (hamiltonian.Hoppings(), new HoppingImages(grid.Neighbours.Cell, grid.Grid, options.OmitsShifts));
        if (grid.Grid.Count > 1)
        {
            var variants = new HoppingVariants(grid.Executor, images, centres, hoppings, corrections).Energies();
            double[] weights = [Shared, Damped, Corrected];
            for (var n = 1; n < variants.Length; n++)
                estimate = double.Hypot(estimate, weights[n - 1] * window.Distance(variants[0], variants[n]));
        }

        var error = new BandError(window.Top, estimate);
        return options.Accuracy.Comparison is { } bands
            ? BandComparison.Measure(error, bands, new HoppingSeries(images, centres, hoppings), grid.Executor, window)
            : error;
    }

    /// <summary>The error on the grid, and the hoppings that would correct it.</summary>
    private static (double, Complex[]?) OnGrid(
        ResidentOverlaps grid, ResidentHamiltonian hamiltonian, IReadOnlyList<double> energies, int size, BandWindow window)
    {
        using Batch values = grid.NewField(1, size), states = grid.NewField(size, size), adjoint = grid.NewField(size, size);
        hamiltonian.Diagonalise(values, states).Adjoint(states, adjoint).Run();
        var (spanned, exact) = (grid.Executor.DownloadReal(values), new double[energies.Count / values.Count]);
        var (shifts, squares, weights) = (new double[spanned.Length], 0.0, 0.0);
        for (var k = 0; k < values.Count; k++)
        {
            // An insertion sort, since nearly every .eig is in order already.
            for (int n = 0, at = 0; n < exact.Length; at = ++n)
            {
                var energy = energies[k * exact.Length + n];
                for (; at > 0 && exact[at - 1] > energy; at--)
                    exact[at] = exact[at - 1];
                exact[at] = energy;
            }

            var first = window.Compare(exact, spanned.AsSpan(k * size, size), ref squares, ref weights);
            for (var n = 0; n < Math.Min(size, exact.Length - first); n++)
            {
                var truth = exact[first + n];
                if (truth >= window.Floor)
                    shifts[k * size + n] = (truth - spanned[k * size + n]) * window.Weight(truth, CorrectedAbove, Fading);
            }
        }

        using var correction = new ResidentHamiltonian(grid, shifts, size);
        correction.Compute(adjoint);
        return (BandWindow.Distance(squares, weights), correction.Hoppings());
    }
}
