namespace WannierGpu.Kernels;

/// <summary>A complex number in each lane.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct ComplexLane<T>(T re, T im)
    where T : unmanaged, ILane<T>
{
    public readonly T Re = re;
    public readonly T Im = im;

    public static ComplexLane<T> Zero { [MethodImpl(AggressiveInlining)] get => new(0.0, 0.0); }

    public ComplexLane<T> Conjugate { [MethodImpl(AggressiveInlining)] get => new(Re, -Im); }

    /// <summary>|z|².</summary>
    public T Norm { [MethodImpl(AggressiveInlining)] get => T.AddProduct(Re * Re, Im, Im); }

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator +(ComplexLane<T> a, ComplexLane<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator -(ComplexLane<T> a, ComplexLane<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator *(ComplexLane<T> a, ComplexLane<T> b) =>
        new(T.SubtractProduct(a.Re * b.Re, a.Im, b.Im), T.AddProduct(a.Re * b.Im, a.Im, b.Re));

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator *(T scale, ComplexLane<T> a) => new(scale * a.Re, scale * a.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> IfLess(T a, T b, ComplexLane<T> then, ComplexLane<T> otherwise) =>
        new(T.IfLess(a, b, then.Re, otherwise.Re), T.IfLess(a, b, then.Im, otherwise.Im));

    /// <summary>z + sa, for real s.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLane<T> PlusScaled(T s, ComplexLane<T> a) => new(T.AddProduct(Re, s, a.Re), T.AddProduct(Im, s, a.Im));

    /// <summary>z + ab.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLane<T> Plus(ComplexLane<T> a, ComplexLane<T> b) =>
        new(T.SubtractProduct(T.AddProduct(Re, a.Re, b.Re), a.Im, b.Im), T.AddProduct(T.AddProduct(Im, a.Re, b.Im), a.Im, b.Re));

    /// <summary>z − ab.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLane<T> Minus(ComplexLane<T> a, ComplexLane<T> b) =>
        new(T.AddProduct(T.SubtractProduct(Re, a.Re, b.Re), a.Im, b.Im), T.SubtractProduct(T.SubtractProduct(Im, a.Re, b.Im), a.Im, b.Re));

    /// <summary>z + a*b.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLane<T> PlusConjugate(ComplexLane<T> a, ComplexLane<T> b) =>
        new(T.AddProduct(T.AddProduct(Re, a.Re, b.Re), a.Im, b.Im), T.SubtractProduct(T.AddProduct(Im, a.Re, b.Im), a.Im, b.Re));

    /// <summary>z − a*b.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLane<T> MinusConjugate(ComplexLane<T> a, ComplexLane<T> b) =>
        new(T.SubtractProduct(T.SubtractProduct(Re, a.Re, b.Re), a.Im, b.Im), T.AddProduct(T.SubtractProduct(Im, a.Re, b.Im), a.Im, b.Re));
}
