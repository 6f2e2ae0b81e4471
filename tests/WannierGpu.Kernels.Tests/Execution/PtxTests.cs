using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace WannierGpu.Kernels.Tests;

public partial class PtxTests
{
    /// <summary>Every kernel in the assembly, with the product in the two forms that a GPU runs.</summary>
    internal static readonly Type[] All =
    [
        .. typeof(IKernel).Assembly.GetTypes().Where(type => type is { IsValueType: true, IsGenericType: false } && type.IsAssignableTo(typeof(IKernel))),
        typeof(Product<Product.Plain>),
        typeof(Product<Product.Adjoint>),
    ];

    public static TheoryData<string> Kernels => new(All.Select(type => type.ToString()));

    [Theory, MemberData(nameof(Kernels))]
    public void Every_kernel_compiles_to_exact_double_precision_PTX(string name)
    {
        using var context = Context.Create(builder => IlgpuDevices.Configure(builder));
        using var backend = new PTXBackend(context, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70, null);
        var entry = typeof(ThreadGrid).GetMethod(nameof(ThreadGrid.Enter)).MakeGenericMethod(All.Single(type => type.ToString() == name));

        var ptx = ((PTXCompiledKernel)backend.Compile(EntryPointDescription.FromImplicitlyGroupedKernel(entry), KernelSpecialization.Empty)).PTXAssembly;

        Assert.Contains("st.global.f64", ptx, StringComparison.Ordinal);
        Assert.DoesNotContain(ptx.Split('\n'), line => !line.TrimStart().StartsWith(".reg", StringComparison.Ordinal) && Forbidden().IsMatch(line));
    }

    // Single precision, approximate or flushed instructions, the faulty copysign, and calls or local arrays that inlining should have removed.
    [GeneratedRegex(@"\.f32|\.f16|\.approx|\.ftz|\.full|copysign|\bcall\b|\.local\b")]
    private static partial Regex Forbidden();
}
