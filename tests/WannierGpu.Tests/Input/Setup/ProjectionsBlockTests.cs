using WannierGpu.Input.Setup;
using WannierGpu.Tests.Lattice;
using WannierGpu.Tests.Output;

namespace WannierGpu.Tests.Input.Setup;

public class ProjectionsBlockTests
{
    private const string Spinors = "spinors = true";

    /// <summary>A .win with every part of the syntax, for the fuzzer.</summary>
    internal static string Full => Win(
        "random\nbohr\nc=1,2.5,3:l=2,mr=1,4;fz(x2-y2),sp3-1:z=0,1,0:x=1,0,0:r=2:zona=1.5(u,d)[1,0,0]\nSi:pz:z=1,1,1",
        Spinors + "\nkmesh_tol = 0.000001\nsearch_shells = 12");

    [SkippableTheory]
    [InlineData("Si:f;d;p;s;sp;sp2;sp3;sp3d;sp3d2\nO1 : l=-3,mr=3,1 ; l=2 ; dxy", "")]
    [InlineData("o1:pz,px,py,dz2,dxz,dyz,dx2-y2,dxy;sp-2;sp2-3,sp3-4;sp3d-5;sp3d2-6", "")]
    [InlineData("O1:fz3;fxz2;fyz2", "")]
    [InlineData("Bohr\nc= 1, -2.5d0, 3:p:z=1,1,0:x=1,-1,0:r=2:zona=2.5\nf=1.25,-.5,0:s:r=3", "")]
    [InlineData("Ang\nc=1,2,3:dxz;dyz;dxy:z=0,1,0.004:x=0,0,2", "")]
    [InlineData("Si:sp3", "select_projections = 2, 5-6")]
    [InlineData("random\nO1:pz", "")]
    [InlineData("random", Spinors)]
    [InlineData("Si:p\nO1:s(u)\nO1:d(d)[1,1,0]\nO1:s:r=2(u,d)[0,1,0]\nO1:pz[1,0,0]", Spinors)]
    public void Projections_come_out_as_from_Wannier90(string block, string keywords)
    {
        var win = Win(block, keywords);

        Nnkp.AssertSame(win, Nnkp.Theirs(win));
    }

    [Theory]
    [InlineData("fz(x2-y2)", new[] { 1, -1 })]
    [InlineData("fz(x2-y2)(u)", new[] { 1 })]
    [InlineData("fz(x2-y2) (d) [1,0,0]", new[] { -1 })]
    [InlineData("fz(x2-y2)(u, d)", new[] { 1, -1 })]
    public void The_brackets_of_an_f_orbital_are_not_a_spin_label(string orbital, int[] spins)
    {
        var orbitals = Read($"O1:{orbital}\nSi:s", Spinors)[..^4];

        Assert.Equal(spins, orbitals.Select(o => o.Spin));
        Assert.All(orbitals, o => Assert.Equal(new AngularState(3, 4), o.Angular));
    }

    [Fact]
    public void The_f_orbitals_are_numbered_as_in_the_user_guide() => Assert.Equal(
        [4, 5, 6, 7], Read("O1:fz(x2-y2)\nO1:fxyz\nO1:fx(x2-3y2)\nO1:fy(3x2-y2)").Select(orbital => orbital.Angular.Mr));

    [Theory]
    [InlineData("1,0,0")]
    [InlineData("1,1,1")]
    [InlineData("0.1,1,0")]
    public void An_axial_orbital_needs_no_x_axis(string z) => Assert.All(Read($"Si:pz;dz2:z={z}"), orbital =>
    {
        Assert.Equal(0, orbital.XAxis.Dot(orbital.ZAxis), 1e-15);
        Assert.Equal(1, orbital.XAxis.Length, 1e-15);
    });

    [Fact]
    public void Random_projections_differ_from_each_other_but_not_from_run_to_run()
    {
        Assert.Equal(Read("random"), Read("random"));
        Assert.Equal(3, Read("random").Distinct().Count());
    }

    [Theory]
    [InlineData("", "Absent")]
    [InlineData("bohr", "Absent")]
    [InlineData("RANDOM", "Random")]
    [InlineData("random\nSi:s", "PartlyRandom")]
    [InlineData("random\nSi:p", "Given")]
    [InlineData("Si:p", "Given")]
    public void The_kind_says_how_much_is_left_to_chance(string block, string kind) =>
        Assert.Equal(kind, ProjectionsBlock.Kind(Nnkp.Parse(Win(block))).ToString());

    [Theory]
    [InlineData("Ge:p", "", "line 3: the site 'ge' is not f=x,y,z, c=x,y,z or the label of an atom (Si, O1)")]
    [InlineData("Si", "", "line 3: no orbital")]
    [InlineData("Si:dxx", "", "line 3: 'dxx' is not an orbital")]
    [InlineData("Si:l=4", "", "an l from -5 to 3")]
    [InlineData("Si:l=1,mr=4", "", "an mr from 1 to 3")]
    [InlineData("Si:l=0,l=1", "", "expected mr=")]
    [InlineData("Si:s:p", "", "found 'p', but expected z=")]
    [InlineData("f=0,0:p", "", "three numbers for the site")]
    [InlineData("f=1/3,0,0:p", "", "found '1/3'")]
    [InlineData("Si:p:z=1,1,1", "", "not orthogonal")]
    [InlineData("Si:p:z=0,0,0", "", "the z axis is zero")]
    [InlineData("Si:p:r=0", "", "from 1 to 3")]
    [InlineData("Si:p:zona=-1", "", "zona must")]
    [InlineData("Si:p(u)", "", "spinors is not true")]
    [InlineData("Si:p\nbohr", "", "line 4: the unit must come before")]
    [InlineData("Si:s", "", "gives 2 projections, but num_wann is 3")]
    [InlineData("Si:p", "select_projections = 5-7", "number 7, but the block gives 6")]
    [InlineData("Si:p", "auto_projections = true", "Keep one")]
    public void Faulty_projections_are_refused_with_the_cause(string block, string keywords, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(block, keywords)).Message);

    private static List<TrialOrbital> Read(string block, string keywords = "") => ProjectionsBlock.Read(Nnkp.Parse(Win(block, keywords)));

    private static string Win(string block, string keywords = "") => Cells.Win(Cells.Hexagonal(3, 4), new KGrid(new(1, 1, 1)), $"""
        num_wann = 3
        begin projections
        {block}
        end projections
        begin atoms_cart
        Si 0 0 0
        O1 0.3 0.5 -1
        Si 1 1 1
        end atoms_cart
        {keywords}
        """);
}
