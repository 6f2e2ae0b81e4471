namespace WannierGpu.Localisation;

/// <summary>Finds a function's centre r from the phases of its diagonal overlaps, which are about −b·r.</summary>
internal sealed class CentreFit
{
    private readonly Neighbours _neighbours;

    /// <summary>The three shortest independent b, whose phases are least likely to have wrapped, and their dual vectors.</summary>
    private readonly int[] _basis = new int[3];
    private readonly Vec3[] _dual;

    /// <summary>The number of grid cells that those three span. If it is more than 1, the other b must settle the branch.</summary>
    private readonly int _index;

    /// <summary>For each b, the vector 2 w A⁻¹ b, where A = Σ w b bᵀ is the identity but for the rounding of a typed cell.</summary>
    private readonly Vec3[] _response;

    public CentreFit(Neighbours neighbours)
    {
        _neighbours = neighbours;
        var (vectors, steps) = (neighbours.Vectors, neighbours.Steps);
        for (var n = 0; n < 3; n++)
        {
            _basis[n] = -1;
            for (var b = 0; b < neighbours.Count; b++)
            {
                var step = steps[b].ToVec3();
                var volume = n == 0 ? 1 : n == 1 ? steps[_basis[0]].ToVec3().Cross(step).Length
                    : Math.Abs(steps[_basis[0]].ToVec3().Cross(steps[_basis[1]].ToVec3()).Dot(step));

                // Of equal lengths the first is taken, whatever the rounding.
                if (volume > 0 && (_basis[n] < 0 || vectors[b].Length < vectors[_basis[n]].Length * (1 - 1e-6)))
                    (_basis[n], _index) = (b, (int)volume);
            }
        }

        _dual = Dual(vectors[_basis[0]], vectors[_basis[1]], vectors[_basis[2]]);
        var rows = new Vec3[3];
        for (var n = 0; n < 3 * neighbours.Count; n++)
            rows[n % 3] += 2 * neighbours.Weights[n / 3] * vectors[n / 3][n % 3] * vectors[n / 3];

        var inverse = Dual(rows[0], rows[1], rows[2]);
        _response = new Vec3[neighbours.Count];
        for (var b = 0; b < _response.Length; b++)
            _response[b] = 2 * neighbours.Weights[b] * (vectors[b].X * inverse[0] + vectors[b].Y * inverse[1] + vectors[b].Z * inverse[2]);
    }

    /// <summary>
    /// A centre that is right to within the scatter of the phases, from the mean over k of the diagonal overlap for each b.
    /// </summary>
    public Vec3 Estimate(ReadOnlySpan<Complex> means)
    {
        var principal = -(means[_basis[0]].Phase * _dual[0] + means[_basis[1]].Phase * _dual[1] + means[_basis[2]].Phase * _dual[2]);
        var (best, bestFit) = (principal, double.NegativeInfinity);
        for (var n = 0; _index > 1 && n < _index * _index * _index; n++)
        {
            var centre = principal + Math.Tau * (n % _index * _dual[0] + n / _index % _index * _dual[1] + n / _index / _index * _dual[2]);
            double fit = 0;
            for (var b = 0; b < means.Length; b++)
                fit += (means[b] * Complex.FromPolarCoordinates(1, _neighbours.Vectors[b].Dot(centre))).Real;
            if (fit > bestFit + 1e-9)
                (best, bestFit) = (centre, fit);
        }

        return best;
    }

    /// <summary>The δ that minimises Σ w (φ + b·δ)², given the mean phase φ about the estimate for each b.</summary>
    public Vec3 Correction(ReadOnlySpan<double> phases)
    {
        Vec3 sum = default;
        for (var b = 0; b < phases.Length; b++)
            sum -= phases[b] * _response[b];
        return sum;
    }

    private static Vec3[] Dual(Vec3 a, Vec3 b, Vec3 c)
    {
        var scale = 1 / a.Dot(b.Cross(c));
        return [scale * b.Cross(c), scale * c.Cross(a), scale * a.Cross(b)];
    }
}
