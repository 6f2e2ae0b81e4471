namespace WannierGpu.Formats.Writing;

/// <summary>The results that a run can be asked for.</summary>
[Flags]
internal enum ResultKinds
{
    None = 0,

    /// <summary>_u.mat, and _u_dis.mat for entangled bands.</summary>
    UMatrices = 1,

    /// <summary>_gauge.amn.</summary>
    GaugeAmn = 2,

    /// <summary>_centres.xyz.</summary>
    Centres = 4,

    /// <summary>_hr.dat and _wsvec.dat.</summary>
    Hamiltonian = 8,

    /// <summary>_r.dat and _wsvec.dat.</summary>
    Positions = 16,

    /// <summary>_tb.dat and _wsvec.dat.</summary>
    TightBinding = 32,

    /// <summary>_band.dat, _band.kpt, _band.gnu and _band.labelinfo.dat.</summary>
    Bands = 64,

    /// <summary>No file: the bands and the decay of the hoppings as values, for a report, if there are energies.</summary>
    Figures = 128,
}
