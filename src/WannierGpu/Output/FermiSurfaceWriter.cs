namespace WannierGpu.Output;

/// <summary>SEED.bxsf, for XCrySDen and FermiSurfer: every band on a mesh that includes both ends of each axis.</summary>
internal static class FermiSurfaceWriter
{
    public static void Write(ColumnWriter text, UnitCell cell, KGrid mesh, double[] energies, double fermi)
    {
        var (bands, closed) = (energies.Length / mesh.Count, new KGrid(mesh.Size + new Int3(1, 1, 1)));
        text.Line("  BEGIN_INFO").Text("       #").Line(Provenance.Header).Text("       Fermi Energy:").Fixed(fermi, 21, 12).Line();
        text.Line("  END_INFO").Line().Line("  BEGIN_BLOCK_BANDGRID_3D").Line(" from_wannier_code").Line("  BEGIN_BANDGRID_3D_fermi");
        text.Integer(bands, 12).Line().Integer(closed.Size, 12).Line().Line(" 0.0 0.0 0.0");
        for (var axis = 0; axis < 3; axis++)
            text.Fixed(cell.Reciprocal(axis), 21, 12).Line();
        for (var n = 0; n < bands; n++)
        {
            text.Text(" BAND: ").Integer(n + 1, 12).Line();
            for (var k = 0; k < closed.Count; k++)
                text.Exponential(energies[mesh.Index(closed.Coordinates(k)) * bands + n], 16, 8).Line();
        }

        text.Line(" END_BANDGRID_3D").Line("  END_BLOCK_BANDGRID_3D");
    }
}
