using WannierGpu.Batches;
using WannierGpu.Devices;
using WannierGpu.Ranks;

namespace WannierGpu.Tests.Batches;

public class RankTests
{
    private const string Script = "SLURM_PROCID=0 SLURM_NTASKS=14 SLURM_LOCALID=0 SLURM_NODEID=0";
    private const string Step = "SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=14 SLURM_STEP_TASKS_PER_NODE=4(x3),2";

    [Theory]
    [InlineData("", 0, 1, 0, 1)]
    [InlineData(Script, 0, 1, 0, 1)]
    [InlineData(Script + " SLURM_STEP_ID=4294967290 SLURM_STEP_NUM_TASKS=14", 0, 1, 0, 1)]
    [InlineData(Script + " " + Step + " SLURM_PTY_PORT=4000 TERMINAL", 0, 1, 0, 1)]
    [InlineData(Script + " " + Step + " SLURM_PTY_PORT=4000 PMI_RANK=0 PMI_SIZE=14 TERMINAL", 0, 1, 0, 1)]
    [InlineData(Script + " " + Step + " SLURM_PTY_PORT=4000", 0, 14, 0, 4)]
    [InlineData(Step + " SLURM_PROCID=1 SLURM_LOCALID=1 SLURM_PTY_PORT=4000 TERMINAL", 1, 14, 1, 4)]
    [InlineData(Step + " SLURM_PROCID=5 SLURM_LOCALID=1 SLURM_NODEID=1 PMIX_RANK=5", 5, 14, 1, 4)]
    [InlineData(Script + " " + Step + " PMI_RANK=5 PMI_SIZE=6", 5, 6, 5, 6)]
    [InlineData("PALS_RANKID=5 PALS_LOCAL_RANKID=1 PALS_LOCAL_SIZE=4 PMI_SIZE=8", 5, 8, 1, 4)]
    [InlineData("PALS_RANKID=5 PALS_LOCAL_RANKID=1 PALS_LOCAL_SIZE=4 PMIX_RANK=5 PMIX_NAMESPACE=job", 5, 9, 1, 3)]
    [InlineData("PMIX_RANK=5", 5, 1, 5, 1)]
    [InlineData(Step + " SLURM_PROCID=9 SLURM_LOCALID=1 SLURM_NODEID=2", 9, 14, 1, 4)]
    [InlineData(Step + " SLURM_PROCID=13 SLURM_LOCALID=1 SLURM_NODEID=3 PMI_RANK=13 PMI_SIZE=14", 13, 14, 1, 2)]
    [InlineData(Script + " " + Step + " PMI_RANK=5 PMI_SIZE=6 MPI_LOCALRANKID=2 MPI_LOCALNRANKS=3", 5, 6, 2, 3)]
    [InlineData(
        Step + " OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=4 OMPI_COMM_WORLD_LOCAL_RANK=1 OMPI_COMM_WORLD_LOCAL_SIZE=2", 3, 4, 1, 2)]
    [InlineData("PMI_RANK=1 PMI_SIZE=2", 1, 2, 1, 2)]
    [InlineData("PMI_RANK=2 PMI_SIZE=2", 0, 1, 0, 1)]
    public void The_environment_tells_the_rank(string environment, int index, int count, int localIndex, int localCount)
    {
        var variables = environment.Split(' ').Select(setting => setting.Split('=')).ToDictionary(parts => parts[0], parts => parts[^1]);
        var found = Launchers.Detect(variables.GetValueOrDefault, () => variables.ContainsKey("TERMINAL"), () => new Rank(5, 9, 1, 3));
        Assert.Equal(new Rank(index, count, localIndex, localCount), found);
    }

    [Theory]
    [InlineData("unbound", 64, 64, 64, 4, 16)]
    [InlineData("bound to a core", 1, 1, 64, 2, 1)]
    [InlineData("bound to cores of its own", 8, 8, 64, 4, 8)]
    [InlineData("bound to a socket", 32, 32, 64, 8, 8)]
    [InlineData("under a container's quota", 8, 64, 64, 4, 2)]
    [InlineData("unbound in a job that has part of the node", 64, 64, 8, 2, 4)]
    [InlineData("oversubscribed", 2, 2, 2, 5, 1)]
    public void Ranks_fill_the_cores_without_crowding(string placement, int usable, int bound, int node, int ranks, int threads) =>
        Assert.Equal((placement, threads), (placement, CoreShare.Threads(usable, bound, node, ranks)));

    [Fact]
    public void A_rank_with_seeds_of_its_own_still_shares_its_node()
    {
        var rank = new Rank(5, 8, 1, 4).OnItsOwn();
        using var device = rank.Open("cpu");
        Assert.Equal((new Rank(0, 1, 1, 4), Math.Max(1, Environment.ProcessorCount / 4)), (rank, device.Threads));
    }

    [Fact]
    public void Ranks_take_the_gpus_in_turn() =>
        Assert.Equal(["a", "b", "a"], Enumerable.Range(0, 3).Select(rank => Gpu.InTurn(["a", "b"], rank)));

    [Fact]
    public void One_large_seed_balances_many_small_ones() => Assert.Equal([1, 1, 0, 1, 1], BatchPlan.Share([1, 2, 8, 3, 2], ranks: 2));
}
